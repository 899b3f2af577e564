import { parseDate } from '../engine/time.js';
import type { TimeOffset } from './syntax.js';

const DATE_TIME = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.(\d{1,7}))?(Z|[+-]\d\d:\d\d)?$/;
const DATE_ONLY = /^\d{4}-\d\d-\d\d$/;
const UNITS = ['y|years?', 'mo|months?', 'd|days?', 'h|hours?', 'm|min|minutes?', 's|sec|seconds?'];
const OFFSET = new RegExp(`^([+-]?) ?${UNITS.map((unit) => `(?:(\\d{1,9}) ?(?:${unit}) ?)?`).join('')}$`, 'i');

/**
 * A date and time as text that sorts in time order, or null if the value is none. As in RavenDB, an offset is turned
 * into UTC, and a time without a zone counts by its digits, exactly as if it ended in `Z`.
 */
export function instantOf(value: unknown): string | null {
  const parts = typeof value === 'string' && value[10] === 'T' ? DATE_TIME.exec(value) : null;
  if (!parts) return null;
  const [, seconds = '', fraction = '', zone = 'Z'] = parts;
  const time = parseDate(seconds + zone);
  if (time === null) return null;
  return `${zone === 'Z' ? seconds : new Date(time).toISOString().slice(0, 19)}.${fraction.padEnd(7, '0')}`;
}

/** In a query, a bare date stands for its midnight. */
export function instantOfOperand(value: unknown): string | null {
  return instantOf(typeof value === 'string' && DATE_ONLY.test(value) ? `${value}T00:00:00` : value);
}

/** Reads the argument of `now()`, or gives null. */
export function parseTimeOffset(text: string): TimeOffset | null {
  const [, sign, ...amounts] = OFFSET.exec(text.trim().replace(/\s+/g, ' ')) ?? [];
  while (amounts.length > 0 && amounts.at(-1) === undefined) amounts.pop();
  return amounts.length > 0 ? amounts.map((amount = '0') => Number(`${sign}${amount}`)) : null;
}

/** Null if the result is outside the years 1 to 9999. */
export function shiftTime(now: number, offset: TimeOffset): string | null {
  const [years = 0, months = 0, days = 0, hours = 0, minutes = 0, seconds = 0] = offset;
  const date = new Date(now);
  for (const monthCount of [years * 12, months]) {
    const day = date.getUTCDate();
    date.setUTCMonth(date.getUTCMonth() + monthCount);
    // A shorter month ends on its last day instead of running into the next.
    if (date.getUTCDate() !== day) date.setUTCDate(0);
  }
  date.setTime(date.getTime() + (((days * 24 + hours) * 60 + minutes) * 60 + seconds) * 1000);
  if (!(date.getUTCFullYear() >= 1 && date.getUTCFullYear() <= 9999)) return null;
  const kept = offset.length === 0 ? 23 : 1 + offset.length * 3;
  return date.toISOString().slice(0, kept) + '0001-01-01T00:00:00.0000000Z'.slice(kept);
}
