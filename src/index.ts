/**
 * A typed client for RavenDB's session API, atomic guards and compare-exchange.
 *
 * @module ravenkit
 */
export { Exclude, Expose, Transform, Type } from './mapping/decorators.js';
export { Collection } from './mapping/collection.js';
export type { DocumentType, EntityType } from './mapping/entity-type.js';

export { DocumentStore, type DocumentStoreOptions } from './store/document-store.js';
export type { Clock, SleepOptions } from './clock.js';
export type { RequestOptions } from './http/command.js';
export type { AuthOptions, ConnectionOptions } from './http/connection-options.js';

export { DocumentConventions, type ConventionSettings, type IdConvention } from './session/conventions.js';
export type { DocumentSession, LoaderWithInclude } from './session/document-session.js';
export type { AdvancedSessionOperations } from './session/advanced.js';
export type { ClusterTransactionOperations } from './session/cluster-transaction.js';
export type { Lazy, LazyClusterTransactionOperations } from './session/lazy-items.js';
export type { LoadOptions, LoadStartingWithOptions } from './session/loading.js';
export type { JavaScriptArray, PatchPath, PatchValue } from './session/patching.js';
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

export { CmpXchg } from './query/cmp-xchg.js';
export {
  GroupByField,
  type DocumentQuery,
  type DocumentQueryOptions,
  type GroupByDocumentQuery,
  type OrderingType,
} from './session/queries/document-query.js';
export type { FieldPath, FieldValue } from './query/field-path.js';
export type { IncludeBuilder } from './query/includes.js';
export { IndexQuery } from './query/index-query.js';
export type { QueryStatistics, RawDocumentQuery } from './session/queries/query.js';

export type { IAuthOptions, IDocumentQuery, IDocumentSession, IDocumentStore } from './official-names.js';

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
  DeleteByQueryOperation,
  type OperationCompletionAwaiter,
  type QueryOperationOptions,
} from './operations/delete-by-query.js';
export {
  ConfigureExpirationOperation,
  type ConfigureExpirationOperationResult,
  type ExpirationConfiguration,
} from './operations/expiration.js';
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
