import { InvalidArgumentException } from './errors/index.js';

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

/** Refuses an unknown name, since an option that is misspelt or not supported may be one that asks for a guarantee. */
export function checkOptions(options: unknown, owner: string, names: readonly string[]): void {
  if (typeof options !== 'object' || !options || isList(options)) {
    throw new InvalidArgumentException(`${owner} takes an object with any of: ${names.join(', ')}.`);
  }
  for (const name of Object.keys(options)) {
    if (!names.includes(name) && (options as Record<string, unknown>)[name] !== undefined) {
      throw new InvalidArgumentException(`${owner} has no option named ${name}. It takes: ${names.join(', ')}.`);
    }
  }
  const { signal } = options as { signal?: Partial<AbortSignal> };
  if (signal && typeof signal.throwIfAborted !== 'function') {
    throw new InvalidArgumentException('signal must be an AbortSignal, such as controller.signal.');
  }
}

export function checkFunction(value: unknown, name: string): void {
  if (typeof value !== 'function') throw new InvalidArgumentException(`${name} must be a function.`);
}

/** `Array.isArray` for read-only lists. */
export const isList = Array.isArray as (value: unknown) => value is readonly unknown[];
