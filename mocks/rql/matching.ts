import { lowerKey } from '../../src/wire/keys.js';
import type { Site } from '../engine/database.js';
import type { StoredDocument } from '../engine/document.js';
import { inCollection, type IndexEntry } from '../engine/indexing.js';
import { compareKeys } from '../engine/sorted-keys.js';
import { decidingReaders } from './fields.js';
import { compileFilter, evaluate } from './filter.js';
import { Sorter } from './ordering.js';
import type { Query } from './syntax.js';
import { textOf } from './values.js';

/** False for the queries that read storage directly, and so are never stale. */
export function usesIndex({ where, orderBy, groupBy }: Query): boolean {
  if (orderBy.length > 0 || groupBy.length > 0) return true;
  if (where === null) return false;
  if (!('field' in where) || where.field.kind !== 'id' || where.exact) return true;
  const isLookup = where.kind === 'compare' ? where.operator === '=' : where.kind === 'in' && !where.all;
  return !isLookup && where.kind !== 'startsWith';
}

export function isStale(site: Site, query: Query): boolean {
  return usesIndex(query) && site.indexing.isStale(query.collection);
}

/** Records that a result depends on the state of the index, and so on any write that it may have missed. */
export function noteIndexUse({ environment, database, replica }: Site, collection?: string): void {
  environment.journal.touch('read', 'index', database.name);
  replica.noteScan('', collection);
}

export function indexEntries(site: Site, collection: string | undefined): Iterable<IndexEntry> {
  site.environment.journal.touch('read', 'index', site.database.name);
  return site.indexing.entries(collection);
}

/**
 * The documents that a query without `group by` matches, before paging. Where RavenDB promises no order, they come in
 * id order, which does not depend on who wrote first.
 * @param orderMatters False if the caller uses all of them as a set, or only counts them.
 */
export function matchingDocuments(site: Site, query: Query, orderMatters: boolean): StoredDocument[] {
  if (usesIndex(query)) return fromIndex(site, query, orderMatters);
  const documents = fromStorage(site, query);
  if (query.where || !orderMatters || documents.length < 2 || query.skip >= documents.length) return documents;
  site.replica.noteWriteOrder();
  return documents.sort((left, right) => left.etag - right.etag);
}

function fromIndex(site: Site, { collection, where, orderBy }: Query, orderMatters: boolean): StoredDocument[] {
  const readers = decidingReaders(site);
  const matches = compileFilter(site, where ?? { kind: 'true' }, readers);
  const sorter = new Sorter<StoredDocument, StoredDocument>(site, orderMatters ? orderBy : [], readers, ({ id }) => id);
  for (const { indexed, current } of indexEntries(site, collection)) {
    if (!matches(indexed)) continue;
    // While the index is held, the id may have moved to a collection that the scan does not cover.
    if (current !== indexed) site.replica.read(current.id);
    sorter.add(indexed, current);
  }
  return sorter.sorted();
}

function fromStorage(site: Site, { collection, where }: Query): StoredDocument[] {
  const { replica } = site;
  const belongs = inCollection(collection);
  if (where?.kind === 'compare' || where?.kind === 'in') {
    const values = where.kind === 'in' ? where.values : [evaluate(site, where.operand)];
    const ids = new Set(values.flatMap((value) => (value === null ? [] : lowerKey(textOf(value)))));
    return [...ids]
      .sort(compareKeys)
      .map((id) => replica.read(id))
      .filter(belongs);
  }
  const prefix = where?.kind === 'startsWith' ? lowerKey(where.text) : '';
  replica.noteScan(prefix, collection);
  return [...replica.table.startingWith(prefix)].filter(belongs);
}
