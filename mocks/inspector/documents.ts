import { GUARD_PREFIX, lowerKey } from '../../src/wire/keys.js';
import type { Site } from '../engine/database.js';
import { documentJson, liveDocument, type Version } from '../engine/document.js';
import { inCollection } from '../engine/indexing.js';
import { visibleVector } from '../engine/rules.js';
import { compareKeys } from '../engine/sorted-keys.js';
import { excerpt, pageOf, preview, searchFor, type Listing, type ListQuery } from './listing.js';
import { documentMarks, type Moment } from './marks.js';
import type { DocumentDetail, DocumentRow, Group, Page } from './replies.js';
import { compareVersions, explainVector } from './vectors.js';

const IN_COLLECTION = 'in:';
const CONFLICTS = 'conflicts';

export function documentGroups({ replica: { table } }: Site): Group[] {
  const collections = [...table.collections]
    .filter(([, { count }]) => count > 0)
    .sort(([left], [right]) => compareKeys(left, right))
    .map(([key, { name, count }]) => ({ id: IN_COLLECTION + key, label: name, count, section: 'Collections' }));
  const conflicts = { id: CONFLICTS, label: 'In conflict', count: table.counts.conflict, notable: true };
  const all = { id: '', label: 'All documents', count: table.counts.document };
  return [all, ...(conflicts.count > 0 ? [conflicts] : []), ...collections];
}

export function listDocuments(site: Site, { group, search, cursor }: ListQuery, moment: Moment): Page<DocumentRow> {
  const belongs = inCollection(group.startsWith(IN_COLLECTION) ? group.slice(IN_COLLECTION.length) : undefined);
  const matches = searchFor(search);
  const listing: Listing<Version> = {
    entries: (after) =>
      group === CONFLICTS ? conflictsAfter(site, after) : site.replica.table.startingWith('', after),
    accepts: (version) =>
      version.kind === 'document'
        ? belongs(version) && matches(version.id, version.body.content, version.body.metadata)
        : matches(version.id),
    keyOf: ({ id }) => lowerKey(id),
    compare: compareKeys,
  };
  return pageOf(listing, cursor, (version) => {
    const body = liveDocument(version)?.body;
    return {
      key: version.id,
      collection: body?.collection ?? null,
      preview: preview(body?.content ?? ''),
      guarded: site.items.peek(GUARD_PREFIX + version.id) !== undefined,
      marks: documentMarks(site, lowerKey(version.id), moment),
    };
  });
}

function conflictsAfter({ replica }: Site, after = ''): Version[] {
  return [...replica.table.versions]
    .filter(([key, { kind }]) => kind === 'conflict' && compareKeys(key, after) > 0)
    .sort(([left], [right]) => compareKeys(left, right))
    .map(([, version]) => version);
}

export function describeDocument(site: Site, id: string, moment: Moment): DocumentDetail {
  const key = lowerKey(id);
  const version = site.replica.table.versions.get(key);
  const document = liveDocument(version);
  const guard = site.items.peek(GUARD_PREFIX + key);
  const others = [...site.database.sites.values()].filter((other) => other !== site);
  return {
    id: version?.id ?? id,
    state: version?.kind ?? 'missing',
    collection: document?.body.collection ?? null,
    json: document ? excerpt(documentJson(document, visibleVector(site, document))) : null,
    lastModified: version?.lastModified ?? null,
    writtenBy: version?.writtenBy ?? null,
    vector: version ? explainVector(site, version) : [],
    guard: guard ? { key: guard.key, index: guard.index } : null,
    marks: documentMarks(site, key, moment),
    elsewhere: others.map(({ replica }) => ({
      node: replica.tag,
      comparison: compareVersions(version, replica.table.versions.get(key)),
    })),
  };
}
