import type { EntityType, Members } from '../mapping/entity-type.js';
import type { Mapper } from '../mapping/mapper.js';
import { NESTED_TYPES } from '../mapping/snapshot.js';
import { getMember, setMember, type JsonObject } from '../wire/json.js';

const HINTS = '__PROJECTED_NESTED_OBJECT_TYPES__';

/** Selected beside the fields, so that their dates and classes can be restored. */
export const HINTS_COLUMN = `@metadata.${NESTED_TYPES} as ${HINTS}`;

/** A selected field as the program names it, and its key in a row. */
export type Column = [field: string, key: string];

/** Reads a row as a part of a document of the class `type`, so that each field gets the value that a load would give. */
export function readProjection(
  mapper: Mapper,
  row: JsonObject,
  columns: readonly Column[],
  type?: EntityType<object>,
  into?: EntityType<object>,
): unknown {
  const document = { ...row, '@metadata': { [NESTED_TYPES]: row[HINTS] ?? null } };
  const entity = mapper.read(document, '', type ?? into).entity as Members;
  const result = (into ? new into() : {}) as Members;
  for (const [field, key] of columns) {
    // A nested path is no property of the class and stays under its key. The id was not read at all.
    const stored = getMember(row, key) ?? null;
    const read = stored === null ? null : entity[field.includes('.') ? key : field];
    const value = read === '' || read === undefined ? stored : read;
    if (columns.length === 1 && !into) return value;
    setMember<unknown>(result, field, value);
  }
  return result;
}
