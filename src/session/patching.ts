import { InvalidArgumentException, InvalidOperationException } from '../errors/index.js';
import { checkText } from '../arguments.js';
import { metadataOf } from '../operations/metadata.js';
import type { FieldPath, ValueAt } from '../query/field-path.js';
import { storedSteps } from '../query/stored-path.js';
import type { JsonObject } from '../wire/json.js';
import { lowerKey } from '../wire/keys.js';
import type { PatchResult } from '../wire/protocol.js';
import { hasChanged } from './document-writes.js';
import type { SessionState } from './session-state.js';
import type { ServerDocument } from './tracked-document.js';

/** A path such as `address.city` or `lines[0].quantity`. It is checked if the target is an entity and not an id. */
export type PatchPath<Target, P extends string> = Target extends string ? P : FieldPath<Target, P, `${number}`>;

/** The type at a patch's path. */
export type PatchValue<Target, P> = Target extends string ? unknown : ValueAt<Target, P, `${number}`>;

/** The changes that `patchArray` can make to a list. */
export interface JavaScriptArray<Item> {
  /** Adds items at the end. */
  push(...items: Item[]): JavaScriptArray<Item>;
  /** Removes the item at a place. */
  removeAt(index: number): JavaScriptArray<Item>;
}

/**
 * Defers one statement, which `write` makes of the escaped member and of what stands for the values.
 * @param replaces whether the one value takes the member's place.
 */
export function deferPatch(
  state: SessionState,
  target: string | object,
  path: string,
  values: unknown[],
  write: (member: string, args: string) => string,
  replaces = false,
): void {
  const { documents, mapper } = state;
  state.requests.checkOpen();
  if (state.settings.clusterWide) {
    throw new InvalidOperationException('A cluster-wide session cannot patch. Load the document and change it.');
  }
  const id = typeof target === 'string' ? target : documents.byEntity.get(target)?.id;
  checkText(id, 'The id of an entity in the session');
  let member = 'this';
  // An id says nothing of the class, so its path is taken as stored.
  const steps = storedSteps(path, undefined, target === id ? null : target);
  for (const [place, [key, brackets, field]] of steps.entries()) {
    // The first two lead out of the document, and the others are not plain places in JavaScript.
    if (/^(__proto__|constructor)$/.test(key) || /\[(\]|0\d)/.test(brackets)) {
      throw new InvalidArgumentException(`Cannot patch '${path}'. Pass a path such as 'lines[0].price'.`);
    }
    if (field?.toPlain.length && (!replaces || brackets || place < steps.length - 1)) {
      throw new InvalidArgumentException(
        `Cannot change '${path}' in place, as ${field.property} has a @Transform. Patch it with its whole new value.`,
      );
    }
    member += `[${JSON.stringify(key)}]${brackets}`;
  }
  const [, , field, owner] = steps.at(-1)!;
  const Values: JsonObject = {};
  const args = values.map((value, place) => {
    Values[`val_${place}`] = mapper.fieldToJson(value, id, field, owner);
    return `args.val_${place}`;
  });
  const Patch = { Script: write(member, args.join()), Values };
  state.defer({
    id,
    type: 'PATCH',
    toWrite: () => ({
      command: { Type: 'PATCH', Id: id, ChangeVector: null, Patch, ReturnDocument: !!documents.exists(id) },
      commit: (result) => receivePatched(state, result as PatchResult),
    }),
  });
}

function receivePatched(state: SessionState, { Id, ChangeVector, LastModified, ModifiedDocument }: PatchResult): void {
  if (!ChangeVector) return;
  const { documents } = state;
  const tracked = documents.get(Id);
  documents.observed.delete(lowerKey(Id));
  if (!ModifiedDocument) return;
  const document = {
    ...ModifiedDocument,
    '@metadata': {
      ...metadataOf(ModifiedDocument),
      '@id': Id,
      '@change-vector': ChangeVector,
      '@last-modified': LastModified,
    },
  } as ServerDocument;
  if (!tracked) return documents.receive(document, state.saveTick, false);
  try {
    if (!hasChanged(state, tracked)) return tracked.reload(state.mapper, document);
  } catch {
    // The batch is committed. Failing now would leave its other patches pending, to be applied twice.
  }
  // The entity lacks the patch, so saving it must conflict rather than undo it.
  tracked.checked = true;
}
