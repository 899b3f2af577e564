import type { RequestOptions } from '../http/command.js';

/** How a session saves. The plain strings work too. */
export const TransactionMode = {
  /** One node commits, and replicates afterwards. */
  SingleNode: 'SingleNode',
  /** A majority of nodes commits, and atomic guards protect the documents written. */
  ClusterWide: 'ClusterWide',
} as const;

/** How a session saves. */
export type TransactionMode = keyof typeof TransactionMode;

/**
 * What a single-node save checks: nothing, so that the last write wins; the documents that it writes; or those and
 * all that the session read, missing ids included. `'WritesAndReads'` needs RavenDB 7.2.
 */
export type OptimisticConcurrencyMode = 'None' | 'Writes' | 'WritesAndReads';

/** Options of `openSession`. `signal` and `timeoutMs` apply to each of the session's requests. */
export interface SessionOptions extends RequestOptions {
  /** The store's default database if left out. */
  database?: string;
  /** `'SingleNode'` by default. */
  transactionMode?: TransactionMode;
  /** Overrides the conventions. A cluster-wide session allows only `'None'`. */
  optimisticConcurrencyMode?: OptimisticConcurrencyMode;
  /** Short for the `optimisticConcurrencyMode` `'Writes'` or `'None'`. */
  useOptimisticConcurrency?: boolean;
  /** Turns atomic guards off for a cluster-wide session. Overrides the conventions. */
  disableAtomicDocumentWritesInClusterWideTransaction?: boolean;
  /** A read-only session that remembers nothing: each load asks the server and gives new objects. */
  noTracking?: boolean;
  /** Taken for the official client's sake. This client never caches a reply. */
  noCaching?: boolean;
}

export const SESSION_OPTIONS: readonly (keyof SessionOptions)[] = [
  'database',
  'transactionMode',
  'optimisticConcurrencyMode',
  'useOptimisticConcurrency',
  'disableAtomicDocumentWritesInClusterWideTransaction',
  'noTracking',
  'noCaching',
  'signal',
  'timeoutMs',
];

/** Options of `waitForReplicationAfterSaveChanges`. */
export interface ReplicationBatchOptions {
  /** How many other nodes must have the write. 1 by default. */
  replicas?: number;
  /** Waits for a majority in place of `replicas`. */
  majority?: boolean;
  /** In milliseconds. 15 seconds unless the conventions say otherwise. */
  timeout?: number;
  /** Whether running out of time is an error. True by default. */
  throwOnTimeout?: boolean;
}

/** Options of `waitForIndexesAfterSaveChanges`. */
export interface IndexBatchOptions {
  /** The indexes to wait for. By default all that the save affects. */
  indexes?: readonly string[];
  /** In milliseconds. 15 seconds unless the conventions say otherwise. */
  timeout?: number;
  /** Whether running out of time is an error. True by default. */
  throwOnTimeout?: boolean;
}
