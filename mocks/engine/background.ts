import type { Cluster } from './cluster.js';
import type { Database } from './database.js';
import { deleteDocument } from './single-node.js';

/**
 * Runs the sweeps that have fallen due, and replicates. Documents and compare-exchange items go in separate sweeps, so
 * a guard can outlive its document or go first.
 */
export function runBackgroundWork(cluster: Cluster): void {
  const now = cluster.environment.clock.now();
  const itemsDueAt = cluster.itemSweep.takeDue(now);
  for (const database of cluster.databases.values()) {
    const documentsDueAt = database.documentSweep?.takeDue(now) ?? null;
    if (documentsDueAt !== null) sweepDocuments(cluster, database, documentsDueAt);
    if (itemsDueAt !== null) sweepItems(cluster, database, itemsDueAt);
  }
  cluster.replicateUnlessHeld();
}

/** One member deletes, and the others get its tombstones by replication. */
function sweepDocuments({ network }: Cluster, { sites }: Database, time: number): void {
  const site = [...sites.values()].find(({ replica }) => network.isRunning(replica.tag));
  if (!site) return;
  const expired = [...site.replica.table.expiries].filter(([, expiresAt]) => expiresAt <= time);
  for (const [key] of expired) deleteDocument(site, key, null);
}

function sweepItems({ raft, network }: Cluster, { items }: Database, time: number): void {
  const keys = network.leader ? items.expiredKeys(time) : [];
  if (keys.length > 0) raft.run('sweep', undefined, () => keys.forEach((key) => items.remove(key)));
}
