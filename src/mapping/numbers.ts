import { ExactNumber, jsonEquals, type JsonValue } from '../wire/json.js';

/** Whether `json` is a number that is read as `value`. */
export function readsAs(json: JsonValue | undefined, value: unknown): boolean {
  return json === value || (json instanceof ExactNumber && json.valueOf() === value);
}

export function writeBigInt(value: bigint, before: JsonValue | undefined): JsonValue {
  const json = Number.isSafeInteger(Number(value)) ? Number(value) : new ExactNumber(String(value));
  return before !== undefined && jsonEquals(before, json) ? before : json;
}

/** Finds the digits of each huge number in a document by its rounded value; null where two round alike. */
export function hugeNumbersIn(json: JsonValue, found = new Map<number, JsonValue>()): Map<number, JsonValue> {
  if (typeof json === 'number' || json instanceof ExactNumber) {
    const value = Number(json);
    if (isHuge(value)) found.set(value, !found.has(value) || jsonEquals(found.get(value), json) ? json : null);
  } else if (json && typeof json === 'object') {
    for (const member of Object.values(json)) hugeNumbersIn(member, found);
  }
  return found;
}

export function isHuge(value: number): boolean {
  return Math.abs(value) > Number.MAX_SAFE_INTEGER;
}

/** For each item, what was stored for it. Numbers have no identity, so those that moved are found by value. */
export function alignNumbers(
  items: readonly unknown[],
  stored: readonly JsonValue[],
): readonly (JsonValue | undefined)[] {
  if (!stored.some((json) => json instanceof ExactNumber)) return stored;
  const stayed = (index: number): boolean => items.length === stored.length && readsAs(stored[index], items[index]);
  const moved = new Map<unknown, JsonValue[]>();
  for (let index = stored.length; index--;) {
    const json = stored[index] ?? null;
    if (stayed(index)) continue;
    const value = json instanceof ExactNumber ? json.valueOf() : json;
    moved
      .set(value, moved.get(value) ?? [])
      .get(value)
      ?.push(json);
  }
  return Array.from(items, (item, index) =>
    typeof item === 'number' && !stayed(index) ? moved.get(item)?.pop() : stored[index],
  );
}
