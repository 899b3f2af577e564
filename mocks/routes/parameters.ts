import { parseTimeSpan } from '../../src/wire/time-span.js';
import { ErrorType, notModelled, ServerError } from '../engine/errors.js';
import type { Page } from '../engine/sorted-keys.js';

/** Leaves escapes that are not valid UTF-8 as they were written. */
export function percentDecode(text: string): string {
  if (!text.includes('%')) return text;
  return tryDecode(text) ?? text.replace(/(?:%[\da-f]{2})+/gi, (escapes) => tryDecode(escapes) ?? escapes);
}

function tryDecode(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}

export function parseInteger(text: string | undefined): number | undefined {
  return text !== undefined && /^\s*[+-]?\d{1,19}\s*$/.test(text) ? Number(text) : undefined;
}

/** A query string. Names ignore case, and an empty value counts as absent. */
export class Parameters {
  private readonly values = new Map<string, string[]>();

  constructor(query: string) {
    for (const pair of (query.includes('+') ? query.replaceAll('+', ' ') : query).split('&')) {
      const equals = pair.indexOf('=');
      const name = percentDecode(equals < 0 ? pair : pair.slice(0, equals)).toLowerCase();
      const value = equals < 0 ? '' : percentDecode(pair.slice(equals + 1));
      const earlier = this.values.get(name);
      if (earlier) earlier.push(value);
      else this.values.set(name, [value]);
    }
  }

  /** Every value given for the name, empty ones too. */
  all(name: string): string[] {
    return this.values.get(name.toLowerCase()) ?? [];
  }

  text(name: string): string | undefined {
    const [value] = this.all(name);
    return value?.trim() ? value : undefined;
  }

  requiredText(name: string): string {
    return this.text(name) ?? missing(name);
  }

  integer(name: string): number | undefined {
    return this.parsed(name, 'an integer', parseInteger);
  }

  requiredInteger(name: string): number {
    return this.integer(name) ?? missing(name);
  }

  boolean(name: string): boolean | undefined {
    return this.parsed(name, 'true or false', (text) =>
      /^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : undefined,
    );
  }

  /** In milliseconds. */
  duration(name: string): number | undefined {
    return this.parsed(name, 'a time span such as 00:00:15', parseTimeSpan);
  }

  page(): Page {
    return { start: this.integer('start') ?? 0, pageSize: this.integer('pageSize') ?? Infinity };
  }

  parsed<T>(name: string, expected: string, parse: (text: string) => T | null | undefined): T | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const value = parse(text);
    if (value !== null && value !== undefined) return value;
    throw new ServerError(
      ErrorType.Argument,
      `Could not parse query string '${name}': it must be ${expected}, but was '${text}'.`,
    );
  }

  /** Refuses parameters that RavenDB acts on and this server cannot. */
  refuse(names: readonly string[]): void {
    const name = names.find((candidate) => this.text(candidate) !== undefined);
    if (name) throw notModelled(`the '${name}' parameter`);
  }
}

function missing(name: string): never {
  throw new ServerError(ErrorType.Argument, `Query string '${name}' is mandatory, but was not specified. Add it.`);
}
