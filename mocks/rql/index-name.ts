import { usesIndex } from './matching.js';
import type { Condition, Query } from './syntax.js';

/** What the reply calls the source of its rows. No such index is kept, so queries never come to share one. */
export function indexName(query: Query): string {
  const { collection, where, orderBy, groupBy } = query;
  if (!usesIndex(query)) return collection === undefined ? 'AllDocs' : `collection/${collection}`;
  const start = `Auto/${collection ?? 'AllDocs'}`;
  if (groupBy.length > 0) return `${start}/ReducedBy${joined(groupBy.map(({ path }) => path.name))}`;
  const ordered = orderBy.flatMap((ordering) => (ordering.kind === 'field' ? ordering.field.name : []));
  return `${start}/By${joined([...(where ? fieldNames(where) : []), ...ordered]) || 'id()'}`;
}

function joined(names: string[]): string {
  return [...new Set(names)].sort().join('And');
}

function fieldNames(condition: Condition): string[] {
  if ('field' in condition) return [condition.field.name];
  if ('parts' in condition) return condition.parts.flatMap(fieldNames);
  return condition.kind === 'not' ? fieldNames(condition.part) : [];
}
