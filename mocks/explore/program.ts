import type { Clock, DocumentStore } from '../../src/index.js';
import type { RavenServer } from '../server/raven-server.js';

/** What each actor gets. All of it is made anew for every schedule. */
export interface ActorContext {
  /** The actor's own store, whose requests are the steps that {@link explore} orders. */
  store: DocumentStore;
  /** The same way in for another client, such as the official one's `conventions.customFetch`. */
  fetch: RavenServer['fetch'];
  /** The nodes' addresses, starting with the one that this actor prefers. */
  urls: string[];
  /** The name of the database. */
  database: string;
  /** The server's time. Requests take none: it passes only when every actor is waiting. */
  clock: Pick<Clock, 'now'> & {
    /** Waits that long on the server's clock, which takes no real time. */
    sleep(milliseconds: number): Promise<void>;
  };
}

/** What `setup` gets. Its requests are served at once. */
export interface SetupContext extends Omit<ActorContext, 'clock'> {
  /** This schedule's server. */
  server: RavenServer;
}

/** Concurrent pieces of application code, by the names that a timeline gives them. */
export type Actors = Record<string, (context: ActorContext) => unknown>;

/** What `check` gets, once the actors have ended, all nodes are up and replication has settled. */
export interface CheckContext<A extends Actors = Actors> extends SetupContext {
  /** How each actor ended. */
  results: { readonly [Name in keyof A]: PromiseSettledResult<Awaited<ReturnType<A[Name]>>> };
}

/** The code under test and its invariant. */
export interface Program<A extends Actors = Actors> {
  /** Prepares a fresh server before each schedule. */
  setup?: (context: SetupContext) => unknown;
  /** The code that runs concurrently. */
  actors: A;
  /** Throws if the outcome is wrong. */
  check: (context: CheckContext<A>) => unknown;
}
