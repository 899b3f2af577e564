import { InvalidArgumentException } from '../errors/index.js';

export function checkText(value: unknown, name: string): asserts value is string {
  if (typeof value !== 'string' || !value.trim()) {
    throw new InvalidArgumentException(`${name} must have value: pass a string that is not blank.`);
  }
}

export function checkCount(value: unknown, name: string): void {
  if (!Number.isSafeInteger(value) || (value as number) < 0) {
    throw new InvalidArgumentException(`${name} must be a non-negative number with no fraction, not ${String(value)}.`);
  }
}

export function checkChoice(value: unknown, name: string, choices: readonly string[]): void {
  if (!choices.includes(value as string)) {
    throw new InvalidArgumentException(`${name} must be one of ${choices.join(', ')}, not ${String(value)}.`);
  }
}

/** `Array.isArray` for read-only lists. */
export const isList = Array.isArray as (value: unknown) => value is readonly unknown[];
