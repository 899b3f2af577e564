import { isJsonObject, jsonEquals, setMember, type JsonObject, type JsonValue } from '../wire/json.js';
import { childPath } from './trail.js';

// A hint is an entry of `@nested-object-types`: a path, and `date`, `Map`, `Set` or the name of a class. They are
// gathered in a flat list, paths and types in turn.

export function hintsToJson(hints: readonly string[]): JsonObject {
  const json: JsonObject = {};
  for (let index = 0; index < hints.length; index += 2)
    setMember(json, hints[index] as string, hints[index + 1] as string);
  return json;
}

export function sameHints(left: readonly string[], right: readonly string[]): boolean {
  const inStep = left.length === right.length && left.every((text, index) => text === right[index]);
  return inStep || jsonEquals(hintsToJson(left), hintsToJson(right));
}

/** An entry of a Map, as the official client writes it. */
export function isPair(json: JsonValue): json is [JsonValue, JsonValue] {
  return Array.isArray(json) && json.length === 2;
}

/** Adds to `into` the hints that `json` had at the path `from`, for its new path `to`. */
export function carryHints(
  json: JsonValue | undefined,
  hints: JsonObject,
  from: string,
  to: string,
  into: string[],
): void {
  const hint = hints[from];
  if (typeof hint === 'string') into.push(to, hint);
  if (!Array.isArray(json) && !isJsonObject(json)) return;
  for (const [key, member] of Object.entries(json)) {
    if (Array.isArray(json) && hint === 'Set') {
      carryHints(member, hints, `${from}$SET`, `${to}$SET`, into);
    } else if (hint === 'Map' && Array.isArray(member)) {
      carryHints(member[0], hints, `${from}$MAPKEY`, `${to}$MAPKEY`, into);
      carryHints(member[1], hints, `${from}$MAP`, `${to}$MAP`, into);
    } else {
      carryHints(member, hints, childPath(from, key), childPath(to, key), into);
    }
  }
}
