import { ExactNumber } from '../../src/wire/json.js';

/** Checks a value and gives it a type. `path` says where it is, for the error. */
export type Shape<T> = (value: unknown, path: string) => T;

export class ShapeError extends Error {}

export function refuse(path: string, problem: string): never {
  throw new ShapeError(`${path || 'it'} ${problem}`);
}

/** The built-in kind of an object, such as `Date`, from whichever realm. */
export function typeName(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

/** Not a Map or a promise, which have no members and would pass for empty. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeName(value) === 'Object' && !(value instanceof ExactNumber);
}

/** A value in a few words, for an error message. */
export function describe(value: unknown): string {
  if (value === undefined) return 'missing';
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'an array';
  if (value instanceof ExactNumber) return value.text;
  if (typeof value === 'number' || typeof value === 'boolean' || value === null) return String(value);
  return isRecord(value) ? 'an object' : `a ${typeName(value)}`;
}

export function when<T>(expected: string, test: (value: unknown) => boolean): Shape<T> {
  return (value, path) => (test(value) ? (value as T) : refuse(path, `must be ${expected}, but is ${describe(value)}`));
}

export const text = when<string>('a string', (value) => typeof value === 'string');
export const flag = when<boolean>('true or false', (value) => typeof value === 'boolean');
export const count = when<number>('a whole number', (value) => Number.isInteger(value) && (value as number) >= 0);
export const anything: Shape<unknown> = (value) => value;

const anArray = when<unknown[]>('an array', Array.isArray);
const anObject = when<Record<string, unknown>>('an object', isRecord);

export function matching(expected: string, pattern: RegExp): Shape<string> {
  return when(expected, (value) => typeof value === 'string' && pattern.test(value));
}

export function oneOf<const T>(...choices: T[]): Shape<T> {
  return when(choices.map(describe).join(' or '), (value) => choices.includes(value as T));
}

export function orNull<T>(shape: Shape<T>): Shape<T | null> {
  return (value, path) => (value === null ? null : shape(value, path));
}

export function listOf<T>(shape: Shape<T>): Shape<T[]> {
  return (value, path) => Array.from(anArray(value, path), (item, place) => shape(item, `${path}[${place}]`));
}

export function mapOf<T>(shape: Shape<T>): Shape<Record<string, T>> {
  return (value, path) =>
    Object.fromEntries(
      Object.entries(anObject(value, path)).map(([key, item]) => [key, shape(item, `${path}.${key}`)]),
    );
}

/** An object with exactly these members. */
export function record<T extends object>(members: { [Key in keyof T]: Shape<T[Key]> }): Shape<T> {
  const entries = Object.entries<Shape<unknown>>(members);
  return (value, path) => {
    const source = anObject(value, path);
    const unknown = Object.keys(source).find((key) => !Object.hasOwn(members, key));
    if (unknown !== undefined) refuse(path, `has the unknown member ${describe(unknown)}`);
    const checked: Record<string, unknown> = {};
    for (const [key, shape] of entries) checked[key] = shape(source[key], path ? `${path}.${key}` : key);
    return checked as T;
  };
}
