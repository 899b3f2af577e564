import { ExactNumber, stringifyJson, type JsonValue } from '../../src/wire/json.js';
import { instantOf } from './dates.js';

// The forms in which an automatic index holds a value: as text, as a whole number and as a double.

export type JsonNumber = number | ExactNumber;

export function isNumber(value: JsonValue | undefined): value is JsonNumber {
  return typeof value === 'number' || value instanceof ExactNumber;
}

/** RavenDB goes by how a number is written: `5` is whole and `5.0` is not. */
export function isWhole(value: JsonNumber): boolean {
  if (typeof value === 'number') return Number.isInteger(value) && Math.abs(value) < 2 ** 63;
  return /^-?\d{1,19}$/.test(value.text) && BigInt.asIntN(64, BigInt(value.text)) === BigInt(value.text);
}

export function typeOf(value: JsonValue): string {
  if (isNumber(value)) return isWhole(value) ? 'whole number' : 'fractional number';
  return typeof value;
}

/** Cut to an integer, without losing the digits of a long one. */
export function wholePart(value: JsonNumber): number | bigint {
  const whole = Math.trunc(value.valueOf());
  return Number.isSafeInteger(whole) || !isWhole(value) ? whole : BigInt(stringifyJson(value));
}

export function compareNumbers(left: number | bigint, right: number | bigint): number {
  return left < right ? -1 : left > right ? 1 : 0;
}

export function textOf(value: Exclude<JsonValue, null>): string {
  if (typeof value === 'string') return value;
  if (value instanceof ExactNumber && !isWhole(value)) return String(value.valueOf());
  return stringifyJson(value);
}

/** Like {@link textOf}, with a date and time in RavenDB's one spelling. */
export function indexedText(value: Exclude<JsonValue, null>): string {
  const instant = instantOf(value);
  if (instant === null) return textOf(value);
  return /(Z|[+-]\d\d:\d\d)$/.test(value as string) ? `${instant}Z` : instant;
}

/** Whether the value passes, or for an array any value in it. A missing one never does. */
export function someValue(value: JsonValue | undefined, test: (single: JsonValue) => boolean): boolean {
  return Array.isArray(value) ? value.some((item) => someValue(item, test)) : value !== undefined && test(value);
}

/** The values in an array at any depth, or the value itself. */
export function singleValues(value: JsonValue | undefined): JsonValue[] {
  return Array.isArray(value) ? value.flatMap(singleValues) : value === undefined ? [] : [value];
}
