import { ExactNumber, objectFrom, type JsonValue } from '../../src/wire/json.js';
import { refuse, typeName } from './shapes.js';

const MOST_LEVELS = 512;

/**
 * Copies a program's value into JSON, and refuses what `JSON.stringify` would silently turn into something else.
 * @param onDate Given the path of each date, which is written as clients write it.
 */
export function toJsonValue(root: unknown, onDate: (path: string) => void): JsonValue {
  const ancestors: unknown[] = [];

  const convert = (value: unknown, path: string): JsonValue => {
    if (value === null || value === undefined) return null;
    if (typeof value === 'string' || typeof value === 'boolean' || value instanceof ExactNumber) return value;
    if (typeof value === 'bigint') return new ExactNumber(String(value));
    if (typeof value === 'number') return Number.isFinite(value) ? value : unfit(path, String(value));
    if (typeof value !== 'object') return unfit(path, `a ${typeof value}`);

    const type = typeName(value);
    if (type === 'Date') return convertDate(value as Date, path);
    if (ancestors.includes(value)) unfit(path, 'a circular reference');
    if (ancestors.push(value) > MOST_LEVELS) refuse('', `is nested more than ${MOST_LEVELS} levels deep`);
    const converted = convertMembers(value, type, path);
    ancestors.pop();
    return converted;
  };

  const convertMembers = (value: object, type: string, path: string): JsonValue => {
    const child = (member: unknown, step: string | number): JsonValue =>
      convert(member, path ? `${path}.${step}` : `${step}`);
    if (Array.isArray(value)) return Array.from(value, child);
    const { toJSON } = value as { toJSON?: unknown };
    if (typeof toJSON === 'function') return convert(toJSON.call(value), path);
    if (type !== 'Object') unfit(path, `a ${type}`);
    const members = Object.entries(value).filter(([, member]) => member !== undefined);
    return objectFrom(members.map(([key, member]) => [key, child(member, key)]));
  };

  const convertDate = (date: Date, path: string): string => {
    if (Number.isNaN(date.getTime())) unfit(path, 'an invalid Date');
    onDate(path);
    return `${date.toISOString().slice(0, -1)}0000Z`;
  };

  return convert(root, '');
}

function unfit(path: string, what: string): never {
  refuse(path && `'${path}'`, `is ${what}, which JSON cannot hold. Give plain data, or store it through a session`);
}
