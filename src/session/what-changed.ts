import { withoutServerKeys } from '../operations/metadata.js';
import { getMember, isJsonObject, jsonEquals, type JsonObject, type JsonValue } from '../wire/json.js';
import { captureChange, isCancelled } from './document-writes.js';
import type { SessionState } from './session-state.js';
import type { TrackedDocument } from './tracked-document.js';

/** The kinds of {@link DocumentsChanges}. */
export type ChangeType =
  | 'DocumentAdded'
  | 'DocumentDeleted'
  | 'NewField'
  | 'FieldChanged'
  | 'RemovedField'
  | 'ArrayValueAdded'
  | 'ArrayValueChanged'
  | 'ArrayValueRemoved';

/** One pending change to a document, in terms of its JSON. Changes to metadata are under the path `@metadata`. */
export interface DocumentsChanges {
  /** What happened. */
  change: ChangeType;
  /** The field, or the array that holds the value. Null for a whole document. */
  fieldName: string | null;
  /** Where the field or array value lies, such as `lines[2]`. Empty at the top, and null for a whole document. */
  fieldPath: string | null;
  /** The path and name together. */
  fieldFullName: string | null;
  /** The stored JSON; null if there was none. */
  fieldOldValue: unknown;
  /** The JSON to be stored; null if there is none. */
  fieldNewValue: unknown;
}

type Value = JsonValue | undefined;

export function documentDeleted(): DocumentsChanges {
  return describe('DocumentDeleted', null, null, '', '');
}

export function changesOf(state: SessionState, tracked: TrackedDocument): DocumentsChanges[] {
  if (tracked.deleted) return isCancelled(state, tracked) ? [] : [documentDeleted()];
  const now = captureChange(state, tracked);
  if (!now) return [];
  if (!tracked.snapshot) return [describe('DocumentAdded', null, null)];
  return [
    ...compareObjects('', tracked.snapshot.content, now.snapshot.content),
    ...compareObjects('@metadata', withoutServerKeys(tracked.metadata), withoutServerKeys(now.metadata)),
  ];
}

function* compareObjects(path: string, before: JsonObject, after: JsonObject): Generator<DocumentsChanges> {
  for (const [name, old] of Object.entries(before)) {
    if (!Object.hasOwn(after, name)) yield describe('RemovedField', path, name, old);
  }
  for (const [name, value] of Object.entries(after)) {
    const old = getMember(before, name);
    if (old === undefined) yield describe('NewField', path, name, old, value);
    else yield* compareValues('FieldChanged', path, join(path, name), name, old, value);
  }
}

/** `path` is reported if the values differ as wholes, and `innerPath` for what lies inside them. */
function* compareValues(
  change: ChangeType,
  path: string,
  innerPath: string,
  name: string,
  before: Value,
  after: Value,
): Generator<DocumentsChanges> {
  if (isJsonObject(before) && isJsonObject(after)) {
    yield* compareObjects(innerPath, before, after);
  } else if (Array.isArray(before) && Array.isArray(after)) {
    for (let i = 0; i < before.length || i < after.length; i++) {
      const place = `${innerPath}[${i}]`;
      if (i >= after.length) yield describe('ArrayValueRemoved', innerPath, name, before[i]);
      else if (i >= before.length) yield describe('ArrayValueAdded', innerPath, name, undefined, after[i]);
      else yield* compareValues('ArrayValueChanged', place, place, name, before[i], after[i]);
    }
  } else if (!jsonEquals(before, after)) {
    yield describe(change, path, name, before, after);
  }
}

function describe(
  change: ChangeType,
  fieldPath: string | null,
  fieldName: string | null,
  before?: Value,
  after?: Value,
): DocumentsChanges {
  // Copies, as the originals are the session's record of what is stored.
  const [fieldOldValue, fieldNewValue] = JSON.parse(JSON.stringify([before, after])) as unknown[];
  const fieldFullName = fieldName === null ? null : join(fieldPath, fieldName);
  return { change, fieldName, fieldPath, fieldFullName, fieldOldValue, fieldNewValue };
}

function join(path: string | null, name: string): string {
  return path ? `${path}.${name}` : name;
}
