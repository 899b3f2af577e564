import { DocumentStore, type DocumentStoreOptions } from '../../src/index.js';
import { planRestore } from '../data/restore.js';
import { planSeed, resolveSeedOptions, type SeedData, type SeedOptions } from '../data/seed.js';
import type { SeedEntry } from '../data/seed-entries.js';
import { readSeedData } from '../data/seed-shapes.js';
import type { ServerSnapshot } from '../data/snapshot-format.js';
import { takeSnapshot } from '../data/snapshot.js';
import { Cluster, DATABASE_NAME_RULE, isDatabaseName } from '../engine/cluster.js';
import type { RuleSet, Site } from '../engine/database.js';
import { runBackgroundWork } from '../engine/background.js';
import { Journal, type Divergence } from '../engine/journal.js';
import { LiveRanges } from '../engine/live-ranges.js';
import { Random } from '../engine/random.js';
import { EngineClock } from '../engine/time.js';
import type { ConnectionFailure, PlainReply, PlainRequest } from '../plain-http.js';
import { createAdapter } from '../transports/axios-adapter.js';
import { createFetch } from '../transports/fetch.js';
import { createDatabaseView, type DatabaseView } from './database-view.js';
import { Dispatcher } from './dispatcher.js';
import { DivergenceLog } from './divergence-log.js';
import { checkNoOtherOptions, checkOption } from '../check-option.js';
import { resolveOptions, type RavenServerOptions, type Settings } from './options.js';
import type { RavenServer, ServerClock } from './raven-server.js';
import type { LoggedRequest } from './request-log.js';
import { checkFault, type HeldRequest, type RequestFault, type RequestMatcher } from './request-traps.js';
import { createStoreClock } from './store-clock.js';
import { Timekeeper } from './timekeeper.js';

/**
 * Makes a RavenDB server that lives in memory and speaks the real HTTP protocol. It opens no socket and leaves no
 * timer running, so it needs no closing.
 *
 * @throws TypeError if an option is unknown or has a bad value.
 * @example
 * ```ts
 * import { createRavenServer } from 'ravenkit/mocks';
 *
 * const server = createRavenServer();
 * const session = server.createStore('shop').openSession({ transactionMode: 'ClusterWide' });
 * await session.store({ name: 'Ann' }, 'users/ann', { collection: 'Users' });
 * await session.saveChanges();
 *
 * console.log(server.database('shop').compareExchangeItems()[0]?.key); // => rvn-atomic/users/ann
 * ```
 */
export function createRavenServer(options: RavenServerOptions = {}): RavenServer {
  return new ReferenceServer(resolveOptions(options));
}

/** Puts the parts together. What it has beyond {@link RavenServer} is for this package alone. */
export class ReferenceServer implements RavenServer {
  readonly urls: readonly string[];
  readonly rules: RuleSet;
  readonly cluster: Cluster;
  readonly time: Timekeeper;
  readonly dispatcher: Dispatcher;
  readonly fetch = createFetch((request) => this.handle(request));
  readonly clock: ServerClock = {
    now: () => this.time.now(),
    advance: (milliseconds) => {
      checkOption(Number.isFinite(milliseconds) && milliseconds >= 0, 'milliseconds', 'zero or more', milliseconds);
      this.time.advance(milliseconds);
    },
  };
  private readonly divergenceLog: DivergenceLog;
  /** The databases that a reset makes again. */
  private readonly declaredDatabases = new Set<string>();
  private storeCount = 0;

  constructor(
    private readonly settings: Settings,
    startTime = Date.now(),
  ) {
    ({ urls: this.urls, rules: this.rules } = settings);
    this.time = new Timekeeper(settings.clock, startTime, () => runBackgroundWork(this.cluster));
    const clock = new EngineClock(() => this.time.now());
    const random = Random.forPurpose(settings.seed, 'engine');
    const environment = { clock, random, journal: new Journal(), ranges: new LiveRanges(), rules: this.rules };
    this.cluster = new Cluster(environment, settings.nodes);
    this.divergenceLog = new DivergenceLog(settings.onDivergence);
    this.dispatcher = new Dispatcher(this.cluster, this.time, this.divergenceLog, this.urls);
    for (const name of settings.databases) this.createDatabase(name);
  }

  get databases(): string[] {
    return [...this.cluster.databases.values()].map(({ name }) => name);
  }

  get requests(): LoggedRequest[] {
    return this.dispatcher.log.requests;
  }

  get divergences(): Divergence[] {
    return this.divergenceLog.divergences;
  }

  private get defaultDatabase(): string {
    return this.settings.databases[0] ?? 'test';
  }

  handle(request: PlainRequest): Promise<PlainReply | ConnectionFailure> {
    return this.dispatcher.handle(request);
  }

  createStore(database = this.defaultDatabase, options: DocumentStoreOptions = {}): DocumentStore {
    this.createDatabase(database);
    const random = Random.forPurpose(this.settings.seed, `store ${++this.storeCount}`);
    const clock = createStoreClock(this.cluster, this.time, database, random);
    const adapter = createAdapter((request) => this.handle(request));
    return new DocumentStore(this.urls, database, { adapter, clock, ...options });
  }

  createDatabase(name: string): void {
    checkOption(isDatabaseName(name), 'database', `a name of ${DATABASE_NAME_RULE}`, name);
    this.declaredDatabases.add(name);
    const { cluster } = this;
    if (cluster.find(name)) return;
    cluster.raft.run('database record', undefined, (index) => cluster.createDatabase(name, cluster.tags, index));
  }

  database(name = this.defaultDatabase, { node }: { node?: string } = {}): DatabaseView {
    return createDatabaseView(() => this.site(name, node));
  }

  site(name: string, node?: string): Site {
    runBackgroundWork(this.cluster);
    const database = this.cluster.find(name);
    if (!database)
      throw new Error(`There is no database '${name}'. The server has: ${this.databases.join(', ') || 'none'}.`);
    const site = node === undefined ? database.firstSite : database.sites.get(node);
    if (site) return site;
    throw new Error(`Database '${name}' is not on node '${node}'. It is on: ${[...database.sites.keys()].join(', ')}.`);
  }

  holdIndexes(): void {
    this.change(() => this.cluster.holdIndexes(true));
  }

  releaseIndexes(): void {
    this.change(() => this.cluster.holdIndexes(false));
  }

  holdReplication(): void {
    this.change(() => (this.cluster.replicationHeld = true));
  }

  releaseReplication(): void {
    this.change(() => (this.cluster.replicationHeld = false));
  }

  replicate({ from, to, ...others }: { from?: string; to?: string } = {}): void {
    checkNoOtherOptions(others, 'replicate');
    this.checkTags([from, to].filter((tag) => tag !== undefined));
    const links = this.cluster
      .openLinks()
      .filter(({ source, target }) => source.tag === (from ?? source.tag) && target.tag === (to ?? target.tag));
    this.change(() => this.cluster.replicate(links));
  }

  stopNode(tag: string): void {
    this.checkTags([tag]);
    this.change(() => this.cluster.changeNetwork((network) => network.setRunning(tag, false)));
  }

  startNode(tag: string): void {
    this.checkTags([tag]);
    this.change(() => this.cluster.changeNetwork((network) => network.setRunning(tag, true)));
  }

  partition(...sides: (readonly string[])[]): void {
    const tags = sides.flat();
    checkOption(
      sides.every(Array.isArray) && new Set(tags).size === tags.length,
      'sides',
      'arrays of distinct tags',
      sides,
    );
    this.checkTags(tags);
    this.change(() => this.cluster.changeNetwork((network) => network.partition(sides)));
  }

  heal(): void {
    this.partition();
  }

  holdRequest(matcher: RequestMatcher = {}): HeldRequest {
    return this.dispatcher.traps.hold(matcher);
  }

  failRequest(fault: RequestFault, matcher: RequestMatcher = {}): void {
    checkFault(fault ?? null);
    this.holdRequest(matcher).release(fault);
  }

  reset(): void {
    this.startOver(Date.now(), () => undefined);
  }

  snapshot(): ServerSnapshot {
    runBackgroundWork(this.cluster);
    return takeSnapshot(this.cluster);
  }

  restore(snapshot: ServerSnapshot): void {
    this.replaceData(snapshot);
    this.cluster.raft.restarts++;
  }

  /** A restore that leaves clients' caches valid, for data that goes on from where they last saw it. */
  replaceData(snapshot: unknown): void {
    const { time, install } = planRestore(this.cluster, snapshot);
    this.startOver(time, install);
  }

  seed(data: SeedData, options?: SeedOptions): void {
    this.seedEntries(readSeedData(data), options);
  }

  seedEntries(entries: readonly SeedEntry[], options: SeedOptions = {}): void {
    const { database, guards } = resolveSeedOptions(options, this.defaultDatabase);
    this.change(() => {
      const write = planSeed(this.cluster, database, entries, guards);
      this.createDatabase(database);
      write();
    });
  }

  private startOver(time: number, fill: () => void): void {
    this.change(() => {
      this.time.restart(time);
      this.cluster.clear();
      this.dispatcher.log.clear();
      this.dispatcher.traps.clear();
      this.divergenceLog.clear();
      fill();
      for (const name of this.declaredDatabases) this.createDatabase(name);
    });
  }

  /** Changes the cluster from outside a request, and lets everything that waited on that go on. */
  private change(work: () => unknown): void {
    runBackgroundWork(this.cluster);
    work();
    this.cluster.replicateUnlessHeld();
    this.time.review(true);
  }

  private checkTags(tags: readonly string[]): void {
    const known = this.cluster.tags;
    for (const tag of tags) checkOption(known.includes(tag), 'node', `one of ${known.join(', ')}`, tag);
  }
}
