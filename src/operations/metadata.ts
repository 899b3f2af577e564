import { isJsonObject, jsonEquals, setMember, type JsonObject, type JsonValue } from '../wire/json.js';

/**
 * The `@metadata` of a document or compare-exchange item. Values are JSON; a Date may be assigned, as to `@expires`,
 * and is read back as text.
 */
export type Metadata = Record<string, unknown>;

export function metadataOf(stored: JsonObject | null): JsonObject {
  const metadata = stored?.['@metadata'];
  return isJsonObject(metadata) ? metadata : {};
}

/** A copy of `metadata` in which the keys that describe types follow the mapper's change from `before` to `after`. */
export function withTypeMetadata(metadata: JsonObject, before: JsonObject | undefined, after: JsonObject): JsonObject {
  const merged = { ...metadata };
  for (const key of Object.keys({ ...before, ...after })) {
    const value = after[key];
    if (jsonEquals(before?.[key], value)) continue;
    if (value === undefined) delete merged[key];
    else merged[key] = value;
  }
  return merged;
}

const SERVER_KEYS = new Set(['@id', '@change-vector', '@last-modified', '@flags']);

/** The metadata that a write sends. The server sets the other keys itself. */
export function withoutServerKeys(metadata: JsonObject): JsonObject {
  const kept: JsonObject = {};
  for (const key in metadata) {
    if (!SERVER_KEYS.has(key) && Object.hasOwn(metadata, key)) setMember(kept, key, metadata[key] as JsonValue);
  }
  return kept;
}
