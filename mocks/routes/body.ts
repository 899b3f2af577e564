import { ExactNumber, getMember, isJsonObject, type JsonObject, type JsonValue } from '../../src/wire/json.js';
import { parseJson } from '../../src/wire/parse-json.js';
import { ErrorType, ServerError } from '../engine/errors.js';
import type { NodeRequest } from './route.js';

export function readJsonBody({ body }: NodeRequest): JsonObject {
  let value: JsonValue;
  try {
    value = parseJson(body.startsWith('\uFEFF') ? body.slice(1) : body);
  } catch (error) {
    throw new ServerError(ErrorType.InvalidData, `The request body could not be read as JSON: ${String(error)}`);
  }
  if (isJsonObject(value)) return value;
  throw new ServerError(ErrorType.InvalidData, 'The request body must be a JSON object.');
}

/** Typed access to the members of a JSON object. A null member counts as absent. */
export class Members {
  readonly source: JsonObject;

  /** @param owner What to call the object in errors. */
  constructor(
    source: JsonValue,
    private readonly owner: string,
  ) {
    if (!isJsonObject(source)) throw new ServerError(ErrorType.InvalidData, `Expected ${owner} to be a JSON object.`);
    this.source = source;
  }

  static ofBody(request: NodeRequest): Members {
    return new Members(readJsonBody(request), 'the request body');
  }

  text(name: string): string | null {
    return this.member(name, 'a string', (value) => typeof value === 'string');
  }

  boolean(name: string): boolean | null {
    return this.member(name, 'true or false', (value) => typeof value === 'boolean');
  }

  integer(name: string): number | null {
    const isInteger = (value: JsonValue): value is number | ExactNumber =>
      (typeof value === 'number' || value instanceof ExactNumber) && Number.isInteger(value.valueOf());
    return this.member(name, 'an integer', isInteger)?.valueOf() ?? null;
  }

  object(name: string): JsonObject | null {
    return this.member(name, 'an object', isJsonObject);
  }

  array(name: string): JsonValue[] | null {
    return this.member(name, 'an array', (value) => Array.isArray(value));
  }

  /** A null among them becomes an empty string. */
  texts(name: string): string[] | null {
    const isTexts = (value: JsonValue): value is (string | null)[] =>
      Array.isArray(value) && value.every((item) => item === null || typeof item === 'string');
    return this.member(name, 'an array of strings', isTexts)?.map((item) => item ?? '') ?? null;
  }

  /** Use as `members.text('Id') ?? members.missing('Id')`. */
  missing(name: string): never {
    throw new ServerError(ErrorType.InvalidData, `Missing '${name}' property in ${this.owner}. Add it.`);
  }

  /** The names of members that say something, apart from the given ones. */
  othersInUse(known: readonly string[]): string[] {
    const saysNothing = (value: JsonValue): boolean =>
      !value || (typeof value === 'object' && Object.keys(value).length === 0);
    return Object.entries(this.source).flatMap(([name, value]) =>
      known.includes(name) || saysNothing(value) ? [] : name,
    );
  }

  private member<T extends JsonValue>(name: string, expected: string, is: (value: JsonValue) => value is T): T | null {
    const value = getMember(this.source, name) ?? null;
    if (value === null || is(value)) return value;
    throw new ServerError(ErrorType.InvalidData, `'${name}' in ${this.owner} must be ${expected}.`);
  }
}
