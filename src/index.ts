/**
 * A typed client for RavenDB's session API, atomic guards and compare-exchange.
 *
 * @module ravenkit
 */
export { Exclude, Expose, Transform, Type } from './mapping/decorators.js';
export { Collection } from './mapping/collection.js';
export type { EntityType } from './mapping/entity-type.js';

export { DocumentStore, type DocumentStoreOptions } from './store/document-store.js';
export type { Clock, SleepOptions } from './clock.js';
export type { RequestOptions } from './http/command.js';
export type { AuthOptions, ConnectionOptions } from './http/connection-options.js';

export { DocumentConventions, type ConventionSettings, type IdConvention } from './session/conventions.js';
export type { DocumentSession } from './session/document-session.js';
export type { AdvancedSessionOperations } from './session/advanced.js';
export type { ClusterTransactionOperations } from './session/cluster-transaction.js';
export type { LoadOptions, LoadStartingWithOptions } from './session/loading.js';
export type { StoreOptions } from './session/storing.js';
export type { ChangeType, DocumentsChanges } from './session/what-changed.js';
export {
  TransactionMode,
  type IndexBatchOptions,
  type OptimisticConcurrencyMode,
  type ReplicationBatchOptions,
  type SessionOptions,
} from './session/session-options.js';

export type { TransactionOptions } from './concurrency/transaction.js';
export type { AcquireOptions, LockOptions, Locks } from './concurrency/locks.js';
export type { Lock } from './concurrency/lease.js';
export { LockLostError } from './concurrency/lock-lost-error.js';

export type { Metadata } from './operations/metadata.js';
export type { Operation } from './operations/operation.js';
export type {
  MaintenanceOperationExecutor,
  OperationExecutor,
  ServerOperationExecutor,
} from './operations/operation-executor.js';
export {
  DeleteCompareExchangeValueOperation,
  GetCompareExchangeValueOperation,
  GetCompareExchangeValuesOperation,
  PutCompareExchangeValueOperation,
  type CompareExchangeResult,
  type CompareExchangeValue,
  type GetCompareExchangeValuesParameters,
} from './operations/compare-exchange.js';
export {
  CreateDatabaseOperation,
  DeleteDatabasesOperation,
  type DatabasePutResult,
  type DatabaseRecord,
  type DeleteDatabaseResult,
  type DeleteDatabasesParameters,
} from './operations/databases.js';
export {
  GetDetailedStatisticsOperation,
  GetStatisticsOperation,
  type DatabaseStatistics,
  type DetailedDatabaseStatistics,
} from './operations/statistics.js';

export {
  AllTopologyNodesDownException,
  AuthorizationException,
  BadResponseException,
  ClusterTransactionConcurrencyException,
  ConcurrencyException,
  DatabaseDoesNotExistException,
  DocumentConflictException,
  InvalidArgumentException,
  InvalidOperationException,
  InvalidQueryException,
  MappingError,
  NonUniqueObjectException,
  OutcomeUnknownError,
  RavenException,
  RavenTimeoutException,
  type ConcurrencyViolation,
} from './errors/index.js';
