import { lowerKey } from '../../src/wire/keys.js';
import { Database, type Environment } from './database.js';
import { ErrorType, ServerError } from './errors.js';
import { RaftLog } from './raft-log.js';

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

  constructor(
    readonly environment: Environment,
    nodeCount: number,
  ) {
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
    journal.touch('write', 'settings', '');
    return database;
  }

  deleteDatabase(name: string): void {
    this.databases.delete(lowerKey(name));
    this.environment.journal.touch('delete', 'settings', '');
  }
}
