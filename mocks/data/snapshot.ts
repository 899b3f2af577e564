import type { Cluster } from '../engine/cluster.js';
import type { Database, Site } from '../engine/database.js';
import { bodyJson, type Version } from '../engine/document.js';
import {
  SNAPSHOT_FORMAT,
  SNAPSHOT_VERSION,
  type DatabaseSnapshot,
  type NodeSnapshot,
  type Snapshot,
  type VersionSnapshot,
} from './snapshot-format.js';

/** The parts of a database to copy, by their lower-cased keys. A key that has no value is passed over. */
export interface Selection {
  documents(site: Site): Iterable<string>;
  collections(site: Site): Iterable<string>;
  items: Iterable<string>;
  identities: Iterable<string>;
  indexes: Iterable<string>;
}

export function takeSnapshot(cluster: Cluster): Snapshot {
  return snapshotWith(
    cluster,
    [...cluster.databases.values()].map((database) => copyDatabase(database)),
  );
}

export function snapshotWith(cluster: Cluster, databases: DatabaseSnapshot[]): Snapshot {
  const { clock, random } = cluster.environment;
  return {
    format: SNAPSHOT_FORMAT,
    version: SNAPSHOT_VERSION,
    time: clock.now(),
    cluster: {
      id: cluster.id,
      nodeCount: cluster.tags.length,
      raftIndex: cluster.raft.index,
      randomState: random.state,
      nextItemSweepAt: cluster.itemSweep.nextAt,
      replicationHeld: cluster.replicationHeld,
    },
    databases,
  };
}

function everythingOf({ items, identities, indexes }: Database): Selection {
  return {
    documents: ({ replica }) => replica.table.versions.keys(),
    collections: ({ replica }) => replica.table.collections.keys(),
    items: items.knownKeys(),
    identities: identities.keys(),
    indexes: indexes.keys(),
  };
}

export function copyDatabase(database: Database, selection = everythingOf(database)): DatabaseSnapshot {
  const { ids, items, identities, documentSweep } = database;
  const itemKeys = [...selection.items];
  const counters = [...selection.identities].filter((key) => identities.has(key));
  return {
    name: database.name,
    groupId: ids.group,
    transactionsId: ids.transactions,
    topologyIndex: database.topologyIndex,
    recordIndex: database.recordIndex,
    clusterWriteCount: database.transactionCount,
    removedItemCount: items.removals,
    lastOperationId: database.lastOperationId,
    settings: { ...database.settings },
    expiration: documentSweep && { periodMs: documentSweep.periodMs, nextSweepAt: documentSweep.nextAt },
    indexes: pick(database.indexes, selection.indexes),
    identities: Object.fromEntries(counters.map((key) => [key, identities.get(key) ?? 0])),
    items: itemKeys.flatMap((key) => items.peek(key) ?? []).map(({ key, index, json }) => ({ key, index, json })),
    itemTombstones: itemKeys.filter((key) => items.tombstones.has(key)),
    nodes: [...database.sites.values()].map((site) => copyNode(site, selection)),
  };
}

function copyNode(site: Site, selection: Selection): NodeSnapshot {
  const { replica, lag } = site;
  return {
    tag: replica.tag,
    id: replica.id,
    lastEtag: replica.etag,
    changeVector: replica.vector,
    collections: pick(replica.table.collections, selection.collections(site)).map(({ name }) => name),
    documents: pick(replica.table.versions, selection.documents(site)).map(copyVersion),
    missedWrites: (lag?.writes ?? []).map(({ id, vector, lastModified, body }) => ({
      id,
      changeVector: vector,
      lastModified,
      json: body && bodyJson(body),
    })),
  };
}

function copyVersion(version: Version): VersionSnapshot {
  const { id, kind, vector, etag, lastModified, flags } = version;
  const json = kind === 'document' ? bodyJson(version.body) : null;
  return { id, kind, changeVector: vector, etag, lastModified, flags, json };
}

function pick<T>(values: ReadonlyMap<string, T>, keys: Iterable<string>): T[] {
  return [...keys].map((key) => values.get(key)).filter((value) => value !== undefined);
}
