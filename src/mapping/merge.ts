import { objectFrom, type JsonObject, type JsonValue } from '../wire/json.js';

/**
 * The three-way merge of one object. `stored` gives the order, and new members go last.
 * @param now what the object serialises to.
 * @param baseline what it serialised to when `stored` was read or saved, if that was not `stored`.
 * @param untouched the members of `now` that still equal their baseline, which `stored` spells otherwise or lacks.
 * @returns the result, which is `stored` itself if nothing changed, and the keys that it kept in spite of `now`.
 */
export function mergeMembers(
  stored: JsonObject,
  now: JsonObject,
  baseline: JsonObject | undefined,
  untouched: readonly string[] | undefined,
): { json: JsonObject; kept: string[] } {
  const kept: string[] = [];
  const entries: [string, JsonValue][] = [];
  let changed = false;
  for (const key of Object.keys(stored)) {
    const present = Object.hasOwn(now, key);
    // A member that the baseline lacks too is one that the class does not map; any other absent one was deleted.
    const keeps = present ? untouched?.includes(key) : baseline && !Object.hasOwn(baseline, key);
    if (keeps) kept.push(key);
    if (keeps || present) entries.push([key, (keeps ? stored : now)[key] as JsonValue]);
    changed ||= !keeps && (!present || now[key] !== stored[key]);
  }
  for (const key of Object.keys(now)) {
    if (Object.hasOwn(stored, key) || untouched?.includes(key)) continue;
    entries.push([key, now[key] as JsonValue]);
    changed = true;
  }
  return { json: changed ? objectFrom(entries) : stored, kept };
}
