import type { Site } from '../engine/database.js';
import { empty, json } from './answers.js';
import { recordOf } from './database-record.js';
import { indexStatistics } from './indexes.js';
import type { DatabaseContext, Routes } from './route.js';

export const statisticsRoutes: Routes<DatabaseContext> = {
  'GET /stats': ({ site }) => json(statistics(site)),

  // The full statistics hold every essential one.
  'GET /stats/essential': ({ site }) => json(statistics(site)),

  'GET /admin/record': ({ site }) => json(recordOf(site.database)),

  'GET /stats/detailed': ({ site }) => {
    const { database, items, environment } = site;
    environment.journal.touch('read', 'compareExchange', database.name);
    environment.journal.touch('read', 'identity', database.name);
    return json({
      CountOfIdentities: database.identities.size,
      CountOfCompareExchange: items.size,
      CountOfCompareExchangeTombstones: items.tombstones.size,
      CountOfTimeSeriesDeletedRanges: 0,
      ...statistics(site),
    });
  },

  'GET /collections/stats': ({ site: { replica } }) => {
    replica.noteScan('');
    const { counts, collections } = replica.table;
    return json({
      CountOfDocuments: counts.document,
      CountOfConflicts: counts.conflict,
      Collections: Object.fromEntries([...collections.values()].map(({ name, count }) => [name, count])),
    });
  },

  'GET /healthcheck': () => empty(204),

  'GET /configuration/client': () => json({ Etag: 0, Configuration: null }),
};

function statistics(site: Site): object {
  const { replica } = site;
  const indexes = indexStatistics(site);
  replica.noteScan('');
  const { counts, versions } = replica.table;
  let lastDocumentEtag = 0;
  for (const { kind, etag } of versions.values()) {
    if (kind === 'document') lastDocumentEtag = Math.max(lastDocumentEtag, etag);
  }
  return {
    LastDocEtag: lastDocumentEtag,
    LastDatabaseEtag: replica.etag,
    CountOfDocuments: counts.document,
    CountOfTombstones: counts.tombstone,
    CountOfConflicts: counts.conflict,
    CountOfDocumentsConflicts: counts.conflict,
    CountOfIndexes: indexes.length,
    // The server refuses to create any of these.
    CountOfRevisionDocuments: 0,
    CountOfAttachments: 0,
    CountOfUniqueAttachments: 0,
    CountOfCounterEntries: 0,
    CountOfTimeSeriesSegments: 0,
    DatabaseChangeVector: replica.vector,
    DatabaseId: replica.id,
    Indexes: indexes,
  };
}
