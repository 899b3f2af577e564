// Users keep snapshots and state files, so every version described here must stay readable. docs/test-data.md has the
// meaning of each member.
import { DATABASE_NAME_RULE, isDatabaseName } from '../engine/cluster.js';
import { FROM_CLUSTER_TRANSACTION } from '../engine/cluster-writes.js';
import { parseDate } from '../engine/time.js';
import { count, flag, listOf, mapOf, matching, oneOf, orNull, record, text, when } from './shapes.js';

export const SNAPSHOT_FORMAT = 'ravenkit-snapshot';
export const SNAPSHOT_VERSION = 1;

/** All of a server's data as plain JSON. The manual's page on test data describes the other members. */
export interface ServerSnapshot {
  /** Always `'ravenkit-snapshot'`. */
  readonly format: string;
  /** The version of the format. A release reads its own and all earlier ones. */
  readonly version: number;
}

const LATEST_TIME = Date.UTC(10_000, 0);
const ID = '[A-Za-z0-9+/]{22}';
const ENTRY = `[A-Z]+:\\d+-${ID}`;
const VECTOR = `${ENTRY}(?:, ?${ENTRY})*`;
const TIMESTAMP = /^\d{4}-.{14}\.\d{7}Z$/;

const time = when<number>('a time in milliseconds', (value) => typeof value === 'number' && value >= 0);
const databaseId = matching('22 characters of base64', new RegExp(`^${ID}$`));
const changeVector = matching('a change vector', new RegExp(`^${VECTOR}$`));
const lastModified = when<string>(
  'a UTC time with seven fraction digits',
  (value) => parseDate(value) !== null && TIMESTAMP.test(value as string),
);

const versionShape = record({
  id: text,
  kind: oneOf('document', 'tombstone', 'conflict'),
  changeVector,
  etag: count,
  lastModified,
  flags: oneOf<string>('', 'Resolved', FROM_CLUSTER_TRANSACTION),
  json: orNull(text),
});

const nodeShape = record({
  tag: text,
  id: databaseId,
  lastEtag: count,
  changeVector: matching('a change vector or empty', new RegExp(`^(?:${VECTOR})?$`)),
  collections: listOf(text),
  documents: listOf(versionShape),
  missedWrites: listOf(record({ id: text, changeVector, lastModified, json: orNull(text) })),
});

const databaseShape = record({
  name: when<string>(`a name of ${DATABASE_NAME_RULE}`, isDatabaseName),
  groupId: databaseId,
  transactionsId: databaseId,
  topologyIndex: count,
  recordIndex: count,
  clusterWriteCount: count,
  removedItemCount: count,
  lastOperationId: count,
  settings: mapOf(text),
  expiration: orNull(
    record({
      periodMs: when<number>('a whole number above 0', (value) => Number.isInteger(value) && (value as number) > 0),
      nextSweepAt: time,
    }),
  ),
  indexes: listOf(text),
  identities: mapOf(when<number>('an integer', Number.isInteger)),
  items: listOf(record({ key: text, index: count, json: text })),
  itemTombstones: listOf(text),
  nodes: listOf(nodeShape),
});

export const snapshotShape = record({
  format: oneOf<string>(SNAPSHOT_FORMAT),
  version: oneOf<number>(SNAPSHOT_VERSION),
  time: when<number>(
    'a time in milliseconds',
    (value) => typeof value === 'number' && value >= 0 && value < LATEST_TIME,
  ),
  cluster: record({
    id: text,
    nodeCount: count,
    raftIndex: count,
    randomState: count,
    nextItemSweepAt: time,
    replicationHeld: flag,
  }),
  databases: listOf(databaseShape),
});

export type Snapshot = ReturnType<typeof snapshotShape>;
export type DatabaseSnapshot = ReturnType<typeof databaseShape>;
export type NodeSnapshot = ReturnType<typeof nodeShape>;
export type VersionSnapshot = ReturnType<typeof versionShape>;
