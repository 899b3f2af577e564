import { lowerKey } from '../../src/wire/keys.js';
import { catchUp, cutOff } from './cluster-writes.js';
import { Database, type Environment, type Site } from './database.js';
import { ErrorType, ServerError } from './errors.js';
import { Network } from './network.js';
import { RaftLog } from './raft-log.js';
import { ReplicationLink } from './replication.js';
import { DEFAULT_SWEEP_PERIOD_MS, SweepSchedule } from './sweeps.js';

export const DATABASE_NAME_RULE = "up to 128 letters, digits, '_', '-' and inner '.'";

export function isDatabaseName(name: unknown): boolean {
  return typeof name === 'string' && /^(?!\.)[\p{L}\p{N}_.-]{1,128}(?<!\.)$/u.test(name);
}

export function nodeTag(place: number): string {
  return String.fromCharCode(65 + place);
}

/** The whole state of the reference server. It is synchronous and knows nothing of HTTP. */
export class Cluster {
  readonly raft = new RaftLog();
  id: string;
  readonly tags: readonly string[];
  readonly network: Network;
  /** By lower-cased name. */
  readonly databases = new Map<string, Database>();
  /** When expired compare-exchange items are removed. Unlike the sweep of documents, it is always on. */
  itemSweep: SweepSchedule;
  /** Every direction in which a database replicates. */
  links: readonly ReplicationLink[] = [];
  replicationHeld = false;
  /** Counts the times that all databases were dropped. */
  generation = 0;
  private indexesHeld = false;

  constructor(
    readonly environment: Environment,
    nodeCount: number,
  ) {
    this.itemSweep = new SweepSchedule(DEFAULT_SWEEP_PERIOD_MS, environment.clock.now());
    this.id = environment.random.guid();
    this.tags = Array.from({ length: nodeCount }, (_, place) => nodeTag(place));
    this.network = new Network(this.tags);
  }

  find(name: string): Database | undefined {
    return this.databases.get(lowerKey(name));
  }

  /** Call within a Raft command, with its index. */
  createDatabase(name: string, members: readonly string[], index: number): Database {
    if (this.find(name)) {
      throw new ServerError(ErrorType.Concurrency, `Database '${name}' already exists. Use it, or delete it first.`);
    }
    const { random, journal } = this.environment;
    const nodes = Object.fromEntries(members.map((tag) => [tag, random.databaseId()]));
    const ids = { group: random.databaseId(), transactions: random.databaseId(), nodes };
    const database = new Database(name, ids, index, this.environment);
    this.addDatabase(database);
    journal.touch('write', 'settings', '');
    return database;
  }

  /** Its nodes may hold documents already, and owe them to each other. */
  addDatabase(database: Database): void {
    this.databases.set(lowerKey(database.name), database);
    const sites = [...database.sites.values()];
    const replicas = sites.map(({ replica }) => replica);
    const links = replicas.flatMap((source) =>
      replicas.filter((target) => target !== source).map((target) => new ReplicationLink(source, target)),
    );
    for (const link of links) link.findOwed();
    this.links = [...this.links, ...links];
    for (const site of sites) {
      if (this.indexesHeld) site.indexing.hold();
      this.reconnect(site);
    }
  }

  /** Stops, starts, cuts off or rejoins nodes, and lets them fall behind or catch up accordingly. */
  changeNetwork(change: (network: Network) => void): void {
    change(this.network);
    for (const site of this.sites()) this.reconnect(site);
  }

  /** The links whose two ends can reach each other. */
  openLinks(): ReplicationLink[] {
    return this.links.filter(({ source, target }) => this.network.canReach(source.tag, target.tag));
  }

  /** Delivers over these links until none has anything left, since a node passes on what it receives. */
  replicate(links = this.openLinks()): void {
    while (links.filter((link) => link.deliver()).length > 0);
  }

  replicateUnlessHeld(): void {
    if (!this.replicationHeld && this.links.length > 0) this.replicate();
  }

  /** Holds or releases the automatic indexes of every database, present and to come. */
  holdIndexes(held: boolean): void {
    this.indexesHeld = held;
    for (const { indexing } of this.sites()) indexing[held ? 'hold' : 'release']();
  }

  sites(): Site[] {
    return [...this.databases.values()].flatMap(({ sites }) => [...sites.values()]);
  }

  /** Indexes go on rising and databases get new ids, so nothing that a living client has cached can match again. */
  clear(): void {
    for (const { replica, database } of this.sites()) this.environment.ranges.noteUse(replica, database.endangeredIds);
    this.environment.clock.restart();
    this.generation++;
    this.databases.clear();
    this.raft.forgetCommands();
    this.links = [];
    this.network.restore();
    this.replicationHeld = this.indexesHeld = false;
    this.itemSweep = new SweepSchedule(DEFAULT_SWEEP_PERIOD_MS, this.environment.clock.now());
  }

  deleteDatabase(name: string): void {
    const database = this.find(name);
    this.environment.ranges.forget(name);
    this.links = this.links.filter(({ source }) => source.database !== database?.name);
    this.databases.delete(lowerKey(name));
    this.environment.journal.touch('delete', 'settings', '');
  }

  private reconnect(site: Site): void {
    if (this.network.hasMajority(site.replica.tag)) catchUp(site);
    else cutOff(site, this.raft.index);
  }
}
