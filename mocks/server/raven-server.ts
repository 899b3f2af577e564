import type { DocumentStore, DocumentStoreOptions } from '../../src/index.js';
import type { SeedData, SeedOptions } from '../data/seed.js';
import type { ServerSnapshot } from '../data/snapshot-format.js';
import type { RuleSet } from '../engine/database.js';
import type { Divergence } from '../engine/journal.js';
import type { ConnectionFailure, PlainReply, PlainRequest } from '../plain-http.js';
import type { DatabaseView } from './database-view.js';
import type { LoggedRequest } from './request-log.js';
import type { HeldRequest, RequestFault, RequestMatcher } from './request-traps.js';

/** The reference server's time. */
export interface ServerClock {
  /** Milliseconds since the Unix epoch. */
  now(): number;
  /**
   * Moves time forward, runs the sweeps that fall due and wakes whoever slept that long.
   * @throws TypeError if `milliseconds` is negative or not a finite number.
   */
  advance(milliseconds: number): void;
}

/** A RavenDB server in memory, made by {@link createRavenServer}. */
export interface RavenServer {
  /** The address of each node, as `fetch` and the MSW handlers serve it. Nothing listens there. */
  readonly urls: readonly string[];
  /** The rule set in force. */
  readonly rules: RuleSet;
  /** The server's time, which stores made by {@link RavenServer.createStore} follow. */
  readonly clock: ServerClock;
  /** The names of the databases that exist. */
  readonly databases: readonly string[];
  /** The last 1,000 answered requests, oldest first. */
  readonly requests: readonly LoggedRequest[];
  /** The last 1,000 outcomes that the `'server'` rules would not have given. */
  readonly divergences: readonly Divergence[];
  /**
   * A `fetch` that is answered in process, for the official client's `conventions.customFetch`. It rejects any URL
   * outside {@link RavenServer.urls}, and never uses the network.
   */
  readonly fetch: (input: string | URL | Request, init?: RequestInit) => Promise<Response>;

  /**
   * Makes a store that talks to this server in process, and creates its database if need be.
   * @param database Defaults to the first of the `databases` option, or else `'test'`.
   * @throws TypeError if the name is not a valid database name.
   */
  createStore(database?: string, options?: DocumentStoreOptions): DocumentStore;
  /**
   * Creates a database on every node, unless it exists.
   * @throws TypeError if the name is not a valid database name.
   */
  createDatabase(name: string): void;
  /**
   * Looks into a database without sending a request. Its methods throw if the database or node does not exist.
   * @param name Defaults as in {@link RavenServer.createStore}.
   * @param options `node` is the tag of the node to look at, by default the database's first.
   */
  database(name?: string, options?: { node?: string }): DatabaseView;
  /** Stops the automatic indexes, so that queries miss later writes and report that they are stale. */
  holdIndexes(): void;
  /** Lets the automatic indexes catch up and stay fresh, as they do by default. */
  releaseIndexes(): void;
  /** Keeps single-node writes on their own node until {@link RavenServer.replicate} is called. */
  holdReplication(): void;
  /** Delivers what is pending, and goes back to replicating at once. */
  releaseReplication(): void;
  /**
   * Delivers what is pending between nodes that can reach each other, or only `from` or `to` one node.
   * @throws TypeError if a tag is not a node's.
   */
  replicate(direction?: { from?: string; to?: string }): void;
  /**
   * Stops a node. It keeps its data, refuses new requests and cuts those that it was holding.
   * @throws TypeError if the tag is not a node's.
   */
  stopNode(tag: string): void;
  /**
   * Starts a stopped node, which then catches up.
   * @throws TypeError if the tag is not a node's.
   */
  startNode(tag: string): void;
  /**
   * Splits the nodes into sides that cannot reach each other; those not named form one more. Clients still reach all.
   * @throws TypeError if a tag is not a node's, or is given twice.
   */
  partition(...sides: (readonly string[])[]): void;
  /** Ends a partition. Nodes that were cut off catch up. */
  heal(): void;
  /**
   * Keeps the next matching request waiting, unapplied, until it is released.
   * @throws TypeError if the matcher has an unknown field.
   */
  holdRequest(matcher?: RequestMatcher): HeldRequest;
  /**
   * Breaks the connection of the next matching request: before it is applied, or afterwards.
   * @throws TypeError if the fault or a field of the matcher is unknown.
   */
  failRequest(fault: RequestFault, matcher?: RequestMatcher): void;
  /**
   * Empties the server and its logs, and ends all holds, faults and partitions. Databases from the options, `createDatabase` and `createStore` remain, empty,
   * so existing stores keep working.
   */
  reset(): void;
  /**
   * Adds documents and compare-exchange items without a request, and creates the database if need be. HiLo and identity
   * counters move past the seeded ids.
   * @throws TypeError if the data or an option is bad, or an id or key is taken. Nothing is written then.
   * @throws InvalidOperationException if no node of the database is with a majority.
   * @example
   * ```ts
   * import { createRavenServer } from 'ravenkit/mocks';
   *
   * const server = createRavenServer({ databases: ['shop'] });
   * server.seed({ Users: [{ id: 'users/ann', name: 'Ann' }] }, { guards: true });
   * ```
   */
  seed(data: SeedData, options?: SeedOptions): void;
  /**
   * Copies the data of every database and node into plain JSON, for {@link RavenServer.restore}.
   * @example
   * ```ts
   * import { createRavenServer } from 'ravenkit/mocks';
   *
   * const server = createRavenServer({ databases: ['shop'] });
   * const empty = server.snapshot();
   * server.seed([{ id: 'users/ann', name: 'Ann' }]);
   * server.restore(empty);
   * ```
   */
  snapshot(): ServerSnapshot;
  /**
   * Does what {@link RavenServer.reset} does, then puts back the snapshot's data and, on a manual clock, its time.
   * Existing stores keep working, and the snapshot can be used again.
   * @throws TypeError if the snapshot is damaged, of a newer version, or of another number of nodes. Nothing changes then.
   */
  restore(snapshot: ServerSnapshot): void;
  /** Serves one request. Every transport calls this, and a new one needs nothing else. It never rejects. */
  handle(request: PlainRequest): Promise<PlainReply | ConnectionFailure>;
}
