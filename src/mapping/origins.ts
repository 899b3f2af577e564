import type { JsonObject, JsonValue } from '../wire/json.js';

/** One stored version of a document or compare-exchange item. */
export interface Source {
  /** Its lower-cased id or key; null for a value that is not tracked, such as a query parameter. */
  readonly owner: string | null;
  /** Its `@nested-object-types`. */
  hints: JsonObject;
}

/** Where a live object, array, Date, Map or Set came from. It goes by identity, so it follows a value that is moved. */
export interface Origin {
  readonly source: Source;
  /** What is stored for the value. */
  readonly json: JsonValue;
  /** Its entry in `@nested-object-types`. */
  readonly hint: string | undefined;
  /** For a Date: the time that it was given. */
  time?: number;
  /** For an object that does not serialise to `json` (defaults, excluded fields, transforms): what it does give. */
  baseline?: JsonObject;
  /** Goes with `baseline`: the object's path in the source's hints. */
  path?: string;
}

export const origins = new WeakMap<object, Origin>();

/** The JSON objects that stand for a Map, as .NET writes a dictionary. */
export const dictionaries = new WeakSet<JsonObject>();
