import type { Cluster } from '../engine/cluster.js';
import type { Database } from '../engine/database.js';
import { ServerError, type ErrorType } from '../engine/errors.js';
import type { Access } from '../engine/journal.js';
import type { Outcome } from '../engine/raft-log.js';
import { anything, listOf, mapOf, orNull, record, text } from './shapes.js';
import { snapshotShape, type DatabaseSnapshot } from './snapshot-format.js';
import { copyDatabase, snapshotWith, takeSnapshot } from './snapshot.js';

const commandShape = record({
  requestId: text,
  kind: text,
  result: anything,
  error: orNull(record({ type: text, message: text, fields: mapOf(anything) })),
});

/** One record of a state file: a snapshot of only what changed, and what that cannot say. */
export const changeShape = record({
  snapshot: snapshotShape,
  droppedDatabases: listOf(text),
  /** Items that went without a tombstone, as expired ones do. */
  sweptItems: listOf(record({ database: text, keys: listOf(text) })),
  /** For answering a repeated `raft-request-id`. */
  commands: listOf(commandShape),
});

export type Change = ReturnType<typeof changeShape>;
export type SavedCommand = ReturnType<typeof commandShape>;

function saveCommand(requestId: string, outcome: Outcome): SavedCommand {
  const { kind } = outcome;
  if ('result' in outcome) return { requestId, kind, result: outcome.result, error: null };
  const { type, message, fields } = outcome.error;
  return { requestId, kind, result: null, error: { type, message, fields } };
}

export function outcomeOf({ kind, result, error }: SavedCommand): Outcome {
  return error
    ? { kind, error: new ServerError(error.type as ErrorType, error.message, error.fields) }
    : { kind, result };
}

/** The change that makes the cluster's whole state out of nothing. */
export function wholeState(cluster: Cluster): Change {
  const commands = [...cluster.raft.history].map(([requestId, outcome]) => saveCommand(requestId, outcome));
  return { snapshot: takeSnapshot(cluster), droppedDatabases: [], sweptItems: [], commands };
}

/** Learns from the journal what has changed, at a cost that does not depend on how much is stored. */
export class ChangeTracker {
  private writes: Access[] = [];
  private commands: SavedCommand[] = [];
  /** What changes without an entry in the journal, as it was last taken. */
  private raftIndex = 0;
  private known = new Map<Database, Pick<Database, 'recordIndex' | 'lastOperationId'>>();

  constructor(private readonly cluster: Cluster) {
    cluster.environment.journal.observer = (access) => {
      if (access.action !== 'read') this.writes.push(access);
    };
    cluster.raft.onRemember = (requestId, outcome) => this.commands.push(saveCommand(requestId, outcome));
    this.startOver();
  }

  /** What has changed since the last call, or null if nothing has. */
  take(): Change | null {
    const { cluster, commands } = this;
    const databases = [...cluster.databases.values()].flatMap((database) => this.changedPartOf(database) ?? []);
    const dropped = [...this.known.keys()].filter((database) => cluster.find(database.name) !== database);
    if (databases.length === 0 && cluster.raft.index === this.raftIndex) return null;

    const sweptItems = [...cluster.databases.values()]
      .map(({ name, items }) => {
        const removed = this.writesTo(name, 'compareExchange').map(({ key }) => key);
        return { database: name, keys: removed.filter((key) => !items.peek(key) && !items.tombstones.has(key)) };
      })
      .filter(({ keys }) => keys.length > 0);
    this.startOver();
    const droppedDatabases = dropped.map(({ name }) => name);
    return { snapshot: snapshotWith(cluster, databases), droppedDatabases, sweptItems, commands };
  }

  private changedPartOf(database: Database): DatabaseSnapshot | null {
    const before = this.known.get(database);
    if (!before) return copyDatabase(database);
    const { name, recordIndex, lastOperationId } = database;
    const isRecordChanged = before.recordIndex !== recordIndex;
    const isWritten = this.writes.some((access) => access.database === name);
    if (!isWritten && !isRecordChanged && before.lastOperationId === lastOperationId) return null;

    const keysOf = (accesses: Access[]): Set<string> => new Set(accesses.map(({ key }) => key));
    const documents = this.writesTo(name, 'document');
    return copyDatabase(database, {
      documents: ({ replica }) => keysOf(documents.filter(({ node }) => node === replica.tag)),
      collections: () => new Set(documents.flatMap(({ collection }) => collection ?? [])),
      items: keysOf(this.writesTo(name, 'compareExchange')),
      identities: keysOf(this.writesTo(name, 'identity')),
      indexes: isRecordChanged ? database.indexes.keys() : [],
    });
  }

  private writesTo(database: string, resource: Access['resource']): Access[] {
    return this.writes.filter((access) => access.resource === resource && access.database === database);
  }

  private startOver(): void {
    const { databases, raft } = this.cluster;
    this.writes = [];
    this.commands = [];
    this.raftIndex = raft.index;
    this.known = new Map();
    for (const database of databases.values()) {
      this.known.set(database, { recordIndex: database.recordIndex, lastOperationId: database.lastOperationId });
    }
  }
}
