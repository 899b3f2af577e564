import { isJsonObject, type JsonObject, type JsonValue } from '../wire/json.js';
import { childPath } from './trail.js';

/** One entry of `@nested-object-types`: a path, and `date`, `Map`, `Set` or the name of a class. */
export type Hint = [path: string, type: string];

/** Adds to `into` the hints that `json` had at the path `from`, for its new path `to`. */
export function carryHints(
  json: JsonValue | undefined,
  hints: JsonObject,
  from: string,
  to: string,
  into: Hint[],
): void {
  const hint = hints[from];
  if (typeof hint === 'string') into.push([to, hint]);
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
