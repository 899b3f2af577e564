import { InvalidArgumentException, InvalidOperationException } from '../errors/index.js';
import { checkChoice } from '../arguments.js';
import type { DocumentConventions } from './conventions.js';
import {
  TransactionMode,
  type IndexBatchOptions,
  type OptimisticConcurrencyMode,
  type ReplicationBatchOptions,
  type SessionOptions,
} from './session-options.js';

/** A session's options over its store's conventions. It never holds a combination that would check less than asked. */
export class SessionSettings {
  readonly noTracking: boolean;
  readonly guardsDisabled: boolean;
  clusterWide = false;
  replicationWait?: Required<ReplicationBatchOptions>;
  indexWait?: Required<IndexBatchOptions>;

  private readonly inheritedMode: OptimisticConcurrencyMode;
  private ownMode?: OptimisticConcurrencyMode;

  constructor(options: SessionOptions, conventions: DocumentConventions) {
    const { useOptimisticConcurrency: use, optimisticConcurrencyMode: mode } = options;
    if (use !== undefined && mode !== undefined && use === (mode === 'None')) {
      throw new InvalidArgumentException('useOptimisticConcurrency contradicts optimisticConcurrencyMode. Pass one.');
    }
    this.noTracking = options.noTracking ?? false;
    this.guardsDisabled =
      options.disableAtomicDocumentWritesInClusterWideTransaction ??
      conventions.disableAtomicDocumentWritesInClusterWideTransaction ??
      false;
    // The text 'false', as from an environment variable, would count as true.
    if (typeof this.guardsDisabled !== 'boolean') {
      throw new InvalidArgumentException('disableAtomicDocumentWritesInClusterWideTransaction must be a boolean.');
    }
    this.inheritedMode = conventions.optimisticConcurrencyMode;
    this.setModes(options.transactionMode ?? 'SingleNode', mode ?? (use === undefined ? use : use ? 'Writes' : 'None'));
  }

  get transactionMode(): TransactionMode {
    return this.clusterWide ? 'ClusterWide' : 'SingleNode';
  }

  get optimisticMode(): OptimisticConcurrencyMode {
    return this.ownMode ?? (this.clusterWide ? 'None' : this.inheritedMode);
  }

  get guarded(): boolean {
    return this.clusterWide && !this.guardsDisabled;
  }

  setModes(transactionMode: TransactionMode, ownMode = this.ownMode): void {
    checkChoice(transactionMode, 'transactionMode', Object.keys(TransactionMode));
    checkChoice(ownMode ?? this.inheritedMode, 'optimisticConcurrencyMode', ['None', 'Writes', 'WritesAndReads']);
    const clusterWide = transactionMode === 'ClusterWide';
    if (clusterWide && ownMode && ownMode !== 'None') {
      throw new InvalidOperationException(
        `useOptimisticConcurrency is not supported with TransactionMode set to ClusterWide. ${WHY_NOT}`,
      );
    }
    this.clusterWide = clusterWide;
    this.ownMode = ownMode;
  }

  /** Null asks for no check, which suits any session. */
  checkChangeVector(changeVector: unknown, id: string): void {
    if (changeVector === undefined || changeVector === null) return;
    if (typeof changeVector !== 'string') {
      throw new InvalidArgumentException("A change vector must be a string: '' for a new document, or null for none.");
    }
    if (this.clusterWide) {
      throw new InvalidOperationException(
        `Optimistic concurrency for ${id || 'a document'} is not supported when using a cluster transaction. ${WHY_NOT}`,
      );
    }
  }
}

const WHY_NOT =
  'A cluster-wide save compares atomic guards, not change vectors. Rely on the guards, or use a single-node session.';
