import type { Cluster } from './cluster.js';
import type { Database, Site } from './database.js';
import { deleteDocument } from './single-node.js';

/** Documents and compare-exchange items go in separate sweeps, so a guard can outlive its document or go first. */
export function runDueSweeps(cluster: Cluster): void {
  const now = cluster.environment.clock.now();
  const itemsDueAt = cluster.itemSweep.takeDue(now);
  for (const database of cluster.databases.values()) {
    const documentsDueAt = database.documentSweep?.takeDue(now) ?? null;
    if (documentsDueAt !== null) sweepDocuments(database.firstSite, documentsDueAt);
    if (itemsDueAt !== null) sweepItems(cluster, database, itemsDueAt);
  }
}

function sweepDocuments(site: Site, time: number): void {
  const expired = [...site.replica.table.expiries].filter(([, expiresAt]) => expiresAt <= time);
  for (const [key] of expired) deleteDocument(site, key, null);
}

function sweepItems({ raft }: Cluster, { items }: Database, time: number): void {
  const keys = items.expiredKeys(time);
  if (keys.length > 0) raft.run('sweep', undefined, () => keys.forEach((key) => items.remove(key)));
}
