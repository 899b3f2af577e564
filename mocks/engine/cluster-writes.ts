import { etagOf } from './change-vector.js';
import type { ClusterWrite, Site } from './database.js';

export const FROM_CLUSTER_TRANSACTION = 'FromClusterTransaction';

/** Hands a committed write to a member, which applies it now or when it is back with the majority. */
export function deliverClusterWrite(site: Site, write: ClusterWrite): void {
  if (site.lag) site.lag.writes.push(write);
  else apply(site, write);
}

/** A node without a majority learns nothing more from Raft, and serves the items that it has. */
export function cutOff(site: Site, raftIndex: number): void {
  if (site.lag) return;
  site.lag = { raftIndex, writes: [] };
  site.items = site.database.items.copy();
}

export function catchUp(site: Site): void {
  const { lag, database, replica } = site;
  site.lag = null;
  site.items = database.items;
  for (const write of lag?.writes ?? []) {
    // Replication from a better informed node of its side may have brought this write, or a later one.
    const known = etagOf(replica.read(write.id)?.vector ?? null, database.ids.group);
    if (known < etagOf(write.vector, database.ids.group)) apply(site, write);
  }
}

function apply({ replica }: Site, { id, vector, lastModified, writtenBy, body }: ClusterWrite): void {
  const [etag, flags] = [++replica.etag, FROM_CLUSTER_TRANSACTION];
  replica.absorb(vector);
  replica.write(
    body
      ? { kind: 'document', id, vector, etag, lastModified, flags, writtenBy, body }
      : { kind: 'tombstone', id, vector, etag, lastModified, flags, writtenBy },
  );
}
