import type { Reply } from '../http/command.js';
import { ExactNumber, isJsonObject, objectFrom, type JsonValue } from '../wire/json.js';

/** Fails a command's `parse`, so that the executor treats the reply as malformed. */
export function expectInReply(found: unknown, what: string): asserts found {
  if (!found) throw new Error(`the reply lacks ${what}`);
}

/** The `Results` of a reply; none for a 404. */
export function resultsOf<T>({ status, body }: Reply): T[] {
  if (status === 404) return [];
  expectInReply(isJsonObject(body) && Array.isArray(body.Results), 'Results');
  return body.Results as T[];
}

/** The body with its PascalCase names in camelCase. */
export function camelCased<T>({ body }: Pick<Reply, 'body'>): T {
  expectInReply(isJsonObject(body), 'a JSON object');
  return lowerInitials(body) as T;
}

function lowerInitials(value: JsonValue): JsonValue {
  if (value instanceof ExactNumber) return value.valueOf();
  if (Array.isArray(value)) return value.map(lowerInitials);
  if (!isJsonObject(value)) return value;
  return objectFrom(
    Object.entries(value).map(([key, member]) => [key.charAt(0).toLowerCase() + key.slice(1), lowerInitials(member)]),
  );
}
