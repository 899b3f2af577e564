import type { EntityType } from '../mapping/entity-type.js';
import type { FieldPath } from './field-path.js';
import { storedPath } from './stored-path.js';

/** Names the fields whose values are the ids or keys of things to fetch in the same request. */
export interface IncludeBuilder<T> {
  /** The documents whose ids are at this path. */
  includeDocuments<P extends string>(path: FieldPath<T, P>): IncludeBuilder<T>;
  /** The compare-exchange items whose keys are at this path, for `advanced.clusterTransaction` to give. */
  includeCompareExchangeValue<P extends string>(path: FieldPath<T, P>): IncludeBuilder<T>;
}

/** The paths of documents to include, or a function that names documents and compare-exchange items. */
export type Includes<T> = readonly string[] | ((builder: IncludeBuilder<T>) => void);

/** As a parameter of a load. */
export type Include = [kind: 'include' | 'cmpxchg', storedPath: string];

export function listIncludes<T>(includes: Includes<T>, type?: EntityType<object>): Include[] {
  const list: Include[] = [];
  const adder = (kind: Include[0]) => (path: string) => {
    list.push([kind, storedPath(path, type)]);
    return builder;
  };
  const builder: IncludeBuilder<T> = {
    includeDocuments: adder('include'),
    includeCompareExchangeValue: adder('cmpxchg'),
  };
  if (typeof includes === 'function') includes(builder);
  else [includes].flat().forEach(adder('include'));
  return list;
}
