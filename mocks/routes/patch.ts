import { toDocumentBody } from '../engine/document.js';
import { ErrorType, notModelled, ServerError } from '../engine/errors.js';
import { parsePatchScript } from '../engine/patch-script.js';
import type { Patch } from '../engine/patch-steps.js';
import { modifiedDocument, patchDocument, type PatchRequest } from '../engine/patch.js';
import { empty, json } from './answers.js';
import { Members } from './body.js';
import { quotedHeader, type DatabaseContext, type Routes } from './route.js';

export const patchRoutes: Routes<DatabaseContext> = {
  'PATCH /docs': ({ site, parameters, request }) => {
    const mode = ['debug', 'test'].find((name) => parameters.boolean(name));
    if (mode) throw notModelled(`the '${mode}' parameter of a patch`);
    const outcome = patchDocument(site, {
      ...parsePatch(Members.ofBody(request), parameters.requiredText('id')),
      expectedVector: quotedHeader(request, 'if-match') ?? null,
      skipOnMismatch: parameters.boolean('skipPatchIfChangeVectorMismatch') ?? false,
    });

    const { status, written } = outcome;
    if (status === 'DocumentDoesNotExist') return empty(404);
    if (status === 'Skipped') return empty(304);
    const write = written && {
      LastModified: written.lastModified,
      ChangeVector: written.vector,
      Collection: written.body.collection,
    };
    const reply = { Status: status, ModifiedDocument: modifiedDocument(site, outcome), ...write };
    return json(reply, status === 'Created' ? 201 : 200);
  },
};

/** Reads the members that a patch has both in a batch and on its own. */
export function parsePatch(members: Members, id: string): Omit<PatchRequest, 'expectedVector' | 'skipOnMismatch'> {
  if (id.endsWith('/') || id.endsWith('|')) {
    throw new ServerError(ErrorType.Argument, `The id of a patch cannot end with '/' or '|'. Give all of '${id}'.`);
  }
  const createIfMissing = members.object('CreateIfMissing');
  return {
    id,
    patch: parseScript(members, 'Patch') ?? members.missing('Patch'),
    patchIfMissing: parseScript(members, 'PatchIfMissing'),
    createIfMissing: createIfMissing && toDocumentBody(id, createIfMissing),
  };
}

/** One patch for each of the command's `Ids`. */
export function parseBatchPatch(command: Members): PatchRequest[] {
  const shared = parsePatch(command, '');
  const skipOnMismatch = command.boolean('SkipPatchIfChangeVectorMismatch') ?? false;
  return (command.array('Ids') ?? command.missing('Ids')).map((entry) => {
    const target = new Members(entry, "an entry of 'Ids'");
    const id = target.text('Id') || target.missing('Id');
    return { ...shared, id, expectedVector: target.text('ChangeVector'), skipOnMismatch };
  });
}

function parseScript(owner: Members, name: string): Patch | null {
  const source = owner.object(name);
  if (!source) return null;
  const patch = new Members(source, `'${name}'`);
  return {
    steps: parsePatchScript(patch.text('Script') ?? patch.missing('Script')),
    values: patch.object('Values') ?? {},
  };
}
