/**
 * The reference server. It loads neither MSW nor anything of Node's.
 * @module ravenkit/mocks
 */
export type { SeedData, SeedOptions } from './data/seed.js';
export type { ServerSnapshot } from './data/snapshot-format.js';
export type { RuleSet } from './engine/database.js';
export type { Clash } from './engine/errors.js';
export type { Divergence } from './engine/journal.js';
export {
  DeadlockError,
  EndlessRetryError,
  IncompleteSearchError,
  NondeterminismError,
  RaceFoundError,
  ScheduleError,
} from './explore/errors.js';
export { explore, type ExploreReport } from './explore/explore.js';
export type { ExploreOptions, Fault } from './explore/options.js';
export type { ActorContext, Actors, CheckContext, Program, SetupContext } from './explore/program.js';
export type { ConnectionFailure, PlainReply, PlainRequest } from './plain-http.js';
export type { CompareExchangeItemView, DatabaseView, DocumentView } from './server/database-view.js';
export type { RavenServerOptions } from './server/options.js';
export type { RavenServer, ServerClock } from './server/raven-server.js';
export { createRavenServer } from './server/reference-server.js';
export type { LoggedAccess, LoggedRequest } from './server/request-log.js';
export type { ArrivingRequest, HeldRequest, RequestFault, RequestMatcher } from './server/request-traps.js';
