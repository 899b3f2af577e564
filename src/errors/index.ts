export {
  ClusterTransactionConcurrencyException,
  ConcurrencyException,
  DocumentConflictException,
  type ConcurrencyViolation,
} from './conflict-errors.js';
export { AllTopologyNodesDownException, BadResponseException, OutcomeUnknownError } from './network-errors.js';
export { RavenException } from './raven-exception.js';
export {
  AuthorizationException,
  DatabaseDoesNotExistException,
  InvalidQueryException,
  RavenTimeoutException,
} from './server-errors.js';
export {
  InvalidArgumentException,
  InvalidOperationException,
  MappingError,
  NonUniqueObjectException,
} from './usage-errors.js';
