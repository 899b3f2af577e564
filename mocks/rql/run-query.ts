import { objectFrom, stringifyJson } from '../../src/wire/json.js';
import type { Site } from '../engine/database.js';
import { bodyJson, documentJson, type StoredDocument } from '../engine/document.js';
import { ServerError } from '../engine/errors.js';
import { includedDocuments, referencedKeys } from '../engine/includes.js';
import { withVector, type IncludedItem, type LoadedDocument } from '../engine/load.js';
import { invalidQuery } from './errors.js';
import { decidingReaders, documentReaders, type Readers } from './fields.js';
import { compileFilter } from './filter.js';
import { Grouping, type Group } from './grouping.js';
import { indexEntries, matchingDocuments } from './matching.js';
import { Sorter } from './ordering.js';
import type { Query, Selection } from './syntax.js';

interface Page {
  /** Documents, with their content replaced if they are projected. */
  rows: StoredDocument[];
  /** Matches before paging. */
  total: number;
  /** Duplicates that `distinct` dropped from this page. */
  skipped: number;
}

export interface QueryResult extends Omit<Page, 'rows'> {
  /** As JSON. */
  rows: string[];
  documents: LoadedDocument[];
  items: IncludedItem[];
}

/** Runs a query on a collection. Everything that the result depends on goes into the journal. */
export function runQuery(site: Site, query: Query, metadataOnly: boolean): QueryResult {
  const isGrouped = query.groupBy.length > 0;
  const { rows, total, skipped } = isGrouped ? pageOfGroups(site, query) : pageOfDocuments(site, query);
  const toJson = (row: StoredDocument): string =>
    isGrouped
      ? bodyJson(metadataOnly ? { ...row.body, content: '{}' } : row.body)
      : documentJson(row, withVector(site, row).vector, metadataOnly);
  return { rows: rows.map(toJson), total, skipped, ...included(site, query, rows) };
}

function pageOfDocuments(site: Site, query: Query): Page {
  const documents = matchingDocuments(site, query, query.take > 0);
  if (query.select.length === 0) return pageOf(documents, { ...query, distinct: false }, (document) => document);
  const project = projector(query.select, documentReaders(site));
  return pageOf(documents, query, (document) => projected(document, project(document)));
}

function pageOfGroups(site: Site, query: Query): Page {
  const grouping = new Grouping(query, decidingReaders(site));
  const matches = compileFilter(site, query.where ?? { kind: 'true' }, grouping.readers);
  const sorter = new Sorter<Group, Group>(site, query.orderBy, grouping.readers, ({ identity }) => identity);
  const project = projector(grouping.columns, grouping.readers);
  // A group is read from the index alone, so nothing tells it that a document is gone.
  const documents = [
    ...Array.from(indexEntries(site, query.collection), ({ indexed }) => indexed),
    ...site.indexing.deleted(query.collection),
  ];
  for (const group of grouping.collect(documents)) if (matches(group)) sorter.add(group, group);
  return pageOf(sorter.sorted(), query, (group) => projected(group.first, project(group)));
}

/** Gives the JSON of a row's selected values. A missing one is null. */
function projector<Row>(columns: readonly Selection[], readers: Readers<Row>): (row: Row) => string {
  const members = columns.map(({ source, alias }) =>
    source.kind === 'constant'
      ? { name: alias ?? '', read: () => source.value }
      : { name: alias ?? source.name, read: readers(source) },
  );
  const [only] = columns;
  if (columns.length === 1 && only?.alias === null && only.source.kind === 'path' && only.source.name === '') {
    const readWhole = readers(only.source);
    return (row) => stringifyJson(readWhole(row));
  }
  return (row) => stringifyJson(objectFrom(members.map(({ name, read }) => [name, read(row) ?? null])));
}

function projected(document: StoredDocument, content: string): StoredDocument {
  return { ...document, body: { ...document.body, content, metadata: '{"@projection":true}' } };
}

/** As in RavenDB, `skip` and the total count duplicates too, unless the query only counts. */
function pageOf<Match>(
  matches: Match[],
  { distinct, skip, take }: Query,
  toRow: (match: Match) => StoredDocument,
): Page {
  const total = matches.length;
  if (!distinct) return { rows: matches.slice(skip, skip + take).map(toRow), total, skipped: 0 };

  const seen = new Set(matches.slice(0, take === 0 ? total : skip).map((match) => toRow(match).body.content));
  const page: Page = { rows: [], total: take === 0 ? seen.size : total, skipped: 0 };
  for (let place = skip; place < total && page.rows.length < take; place++) {
    const row = toRow(matches[place] as Match);
    if (seen.has(row.body.content)) page.skipped++;
    else page.rows.push(row);
    seen.add(row.body.content);
  }
  return page;
}

function included(site: Site, { includes }: Query, rows: StoredDocument[]): Pick<QueryResult, 'documents' | 'items'> {
  try {
    return {
      documents: includedDocuments(site, rows, includes.documents).map((document) => withVector(site, document)),
      items: referencedKeys(rows, includes.items).map((key) => [key, site.items.get(key)]),
    };
  } catch (error) {
    throw error instanceof ServerError ? invalidQuery(error.message) : error;
  }
}
