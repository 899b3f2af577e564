import type { Mapper } from '../mapping/mapper.js';
import { stringifyJson } from '../wire/json.js';
import { formatTimeSpan } from '../wire/time-span.js';

/** RQL with the values of its parameters. A plain object of this shape will do. */
export class IndexQuery {
  /** Such as `from Users where age > $age`. */
  query: string;
  /** By name, without the `$`. */
  queryParameters?: Record<string, unknown> = {};

  /** Takes the RQL, which may also be set later. */
  constructor(query = '') {
    this.query = query;
  }
}

export function queryBody(mapper: Mapper, { query, queryParameters }: IndexQuery, waitMs?: number): string {
  return stringifyJson({
    Query: query,
    QueryParameters: mapper.toJson(queryParameters, query),
    ...(waitMs && { WaitForNonStaleResults: true, WaitForNonStaleResultsTimeout: formatTimeSpan(waitMs) }),
  });
}
