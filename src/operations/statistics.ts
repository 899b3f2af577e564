import type { Command } from '../http/command.js';
import { Operation, type OperationContext } from './operation.js';
import { camelCased } from './replies.js';

/** Counts of a database on the node that answered. Whatever else the server reports is there too, in camelCase. */
export interface DatabaseStatistics {
  /** Includes the HiLo documents. */
  countOfDocuments: number;
  /** The markers that deleted documents leave for replication. */
  countOfTombstones: number;
  /** Open replication conflicts. */
  countOfConflicts: number;
  /** Static and automatic indexes. */
  countOfIndexes: number;
  /** The etag of the last document written. */
  lastDocEtag: number;
  /** The etag of the last write of any kind. */
  lastDatabaseEtag: number;
  /** The merge of all change vectors that the node has seen. */
  databaseChangeVector: string;
  /** The id in this node's change vector entries. */
  databaseId: string;
  /** The indexes and whether each lags behind. */
  indexes: {
    /** The name of an automatic index starts with `Auto/`. */
    name: string;
    /** Whether there are writes that it has not seen. */
    isStale: boolean;
  }[];
}

/** {@link DatabaseStatistics} with the counts that the cluster keeps. */
export interface DetailedDatabaseStatistics extends DatabaseStatistics {
  /** The counters behind ids that end in `|`. */
  countOfIdentities: number;
  /** Includes atomic guards. */
  countOfCompareExchange: number;
  /** The markers of deleted compare-exchange items. */
  countOfCompareExchangeTombstones: number;
}

/**
 * Reads a database's counts.
 * @throws DatabaseDoesNotExistException from `send`, if there is no such database.
 */
export class GetStatisticsOperation extends Operation<DatabaseStatistics> {
  /** `debugTag` marks the request in the server's log, and `nodeTag` chooses the node. */
  constructor(
    private readonly debugTag?: string | null,
    private readonly nodeTag?: string,
  ) {
    super();
  }

  /** @internal */
  run(context: OperationContext): Promise<DatabaseStatistics> {
    return context.execute(statisticsCommand('/stats', this.debugTag, this.nodeTag));
  }
}

/**
 * Reads a database's counts, with those of compare-exchange items and identities.
 * @throws DatabaseDoesNotExistException from `send`, if there is no such database.
 */
export class GetDetailedStatisticsOperation extends Operation<DetailedDatabaseStatistics> {
  /** `debugTag` marks the request in the server's log. */
  constructor(private readonly debugTag?: string | null) {
    super();
  }

  /** @internal */
  run(context: OperationContext): Promise<DetailedDatabaseStatistics> {
    return context.execute(statisticsCommand('/stats/detailed', this.debugTag));
  }
}

function statisticsCommand<T>(path: string, debugTag?: string | null, nodeTag?: string): Command<T> {
  return {
    method: 'GET',
    path,
    query: debugTag ? [[encodeURIComponent(debugTag), '']] : [],
    kind: 'read',
    nodeTag,
    parse: camelCased,
  };
}
