import { lowerKey } from '../../src/wire/keys.js';
import { Database, type Environment, type Site } from './database.js';
import { ErrorType, ServerError } from './errors.js';
import { RaftLog } from './raft-log.js';
import { DEFAULT_SWEEP_PERIOD_MS, SweepSchedule } from './sweeps.js';

export const DATABASE_NAME_RULE = "up to 128 letters, digits, '_', '-' and inner '.'";

export function isDatabaseName(name: unknown): boolean {
  return typeof name === 'string' && /^(?!\.)[\p{L}\p{N}_.-]{1,128}(?<!\.)$/u.test(name);
}

/** The whole state of the reference server. It is synchronous and knows nothing of HTTP. */
export class Cluster {
  readonly raft = new RaftLog();
  readonly id: string;
  readonly tags: readonly string[];
  /** By lower-cased name. */
  readonly databases = new Map<string, Database>();
  /** When expired compare-exchange items are removed. Unlike the sweep of documents, it is always on. */
  itemSweep: SweepSchedule;
  private indexesHeld = false;

  constructor(
    readonly environment: Environment,
    nodeCount: number,
  ) {
    this.itemSweep = new SweepSchedule(DEFAULT_SWEEP_PERIOD_MS, environment.clock.now());
    this.id = environment.random.guid();
    this.tags = Array.from({ length: nodeCount }, (_, place) => String.fromCharCode(65 + place));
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
    this.databases.set(lowerKey(name), database);
    if (this.indexesHeld) this.holdIndexes(true);
    journal.touch('write', 'settings', '');
    return database;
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
    this.databases.clear();
    this.raft.forgetCommands();
    this.indexesHeld = false;
    this.itemSweep = new SweepSchedule(DEFAULT_SWEEP_PERIOD_MS, this.environment.clock.now());
  }

  deleteDatabase(name: string): void {
    this.databases.delete(lowerKey(name));
    this.environment.journal.touch('delete', 'settings', '');
  }
}
