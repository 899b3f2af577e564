/**
 * JSON values that keep what `JSON.parse` loses: the digits of a number, and the place of keys that look like integers.
 * Treat parsed values as immutable; build changed ones with {@link objectFrom}.
 */
export type JsonValue = null | boolean | number | string | ExactNumber | JsonValue[] | JsonObject;

export interface JsonObject {
  [key: string]: JsonValue;
}

let exactNumbersWritten = 0;

/** A number that JavaScript would write back differently, such as `9007199254740993` or `1.50`. */
export class ExactNumber {
  constructor(readonly text: string) {}

  valueOf(): number {
    return Number(this.text);
  }

  /** Also tells {@link stringifyJson} that the native writer has just rounded something. */
  toJSON(): number {
    exactNumbersWritten++;
    return this.valueOf();
  }
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof ExactNumber);
}

/** Reads an own member, so that a key such as `constructor` never finds `Object.prototype`'s. */
export function getMember<T>(object: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(object, key) ? object[key] : undefined;
}

/** Writes an own member, also when it is named `__proto__`. */
export function setMember<T>(object: Record<string, T>, key: string, value: T): void {
  if (key === '__proto__') {
    Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
  } else {
    object[key] = value;
  }
}

/** Builds an object whose keys keep the given order. A repeated key keeps its first place and its last value. */
export function objectFrom(entries: readonly (readonly [string, JsonValue])[]): JsonObject {
  const object: JsonObject = {};
  let mayBeReordered = false;
  for (const [key, value] of entries) {
    setMember(object, key, value);
    mayBeReordered ||= startsWithDigit(key);
  }
  if (!mayBeReordered) return object;

  // JavaScript lists integer keys first, and only a proxy can list them elsewhere.
  const order = [...new Set(entries.map(([key]) => key))];
  if (Object.keys(object).every((key, place) => key === order[place])) return object;
  return new Proxy(object, {
    ownKeys: (target) => [...new Set([...order.filter((key) => Object.hasOwn(target, key)), ...Object.keys(target)])],
  });
}

function startsWithDigit(key: string): boolean {
  const first = key.charCodeAt(0);
  return first >= 0x30 && first <= 0x39;
}

/** A shallow copy in the same order, with one member set in its place or at the end, or left out if undefined. */
export function withMember(object: JsonObject, name: string, value: JsonValue | undefined): JsonObject {
  let copy: JsonObject = {};
  for (const key in object) {
    if (startsWithDigit(key)) {
      copy = objectFrom(Object.entries(object).filter(([other]) => other !== name || value !== undefined));
      break;
    }
    if ((key !== name || value !== undefined) && Object.prototype.hasOwnProperty.call(object, key)) {
      setMember(copy, key, object[key] as JsonValue);
    }
  }
  if (value !== undefined) setMember(copy, name, value);
  return copy;
}

/** `JSON.stringify` that writes each {@link ExactNumber} with its own digits. */
export function stringifyJson(value: unknown): string {
  const before = exactNumbersWritten;
  const text = JSON.stringify(value);
  return exactNumbersWritten === before ? text : writeExactly(value);
}

function writeExactly(value: unknown): string {
  if (value instanceof ExactNumber) return value.text;
  if (Array.isArray(value)) return `[${value.map((item) => writeExactly(item ?? null)).join(',')}]`;
  if (!isJsonObject(value) || typeof value.toJSON === 'function') return JSON.stringify(value);
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{${members.map(([key, member]) => `${JSON.stringify(key)}:${writeExactly(member)}`).join(',')}}`;
}

/** Compares by value: key order and the spelling of a number (`1.0`, `1`) do not count. */
export function jsonEquals(left: JsonValue | undefined, right: JsonValue | undefined): boolean {
  if (left === right) return true;
  if (typeof left !== 'object' && typeof right !== 'object') return false;
  if (left instanceof ExactNumber || right instanceof ExactNumber) {
    const [a, b] = [left, right].map(canonicalNumber);
    return a === b;
  }
  if (Array.isArray(left)) {
    return Array.isArray(right) && left.length === right.length && left.every((item, i) => jsonEquals(item, right[i]));
  }
  if (!isJsonObject(left) || !isJsonObject(right)) return false;
  const keys = Object.keys(left);
  return keys.length === Object.keys(right).length && keys.every((key) => jsonEquals(left[key], getMember(right, key)));
}

/** Sign, significant digits and exponent, which are equal exactly when two numbers are. */
function canonicalNumber(value: JsonValue | undefined): string | undefined {
  const text = value instanceof ExactNumber ? value.text : typeof value === 'number' ? String(value) : '';
  const parts = /^(-?)(\d+)(?:\.(\d+))?(?:e([+-]?\d+))?$/i.exec(text);
  if (!parts) return undefined;
  const [, sign = '', whole = '', fraction = '', exponent = '0'] = parts;
  const digits = (whole + fraction).replace(/^0+/, '');
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return end === 0 ? '0' : `${sign}${digits.slice(0, end)}e${Number(exponent) - fraction.length + digits.length - end}`;
}
