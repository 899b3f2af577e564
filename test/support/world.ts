import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { RavenServer } from 'ravenkit/mocks';
import type { Connection } from './transports.js';
import { expectStatus, Wire, WireDatabase } from './wire.js';

export type Rules = 'documented' | 'server';

/** What one contract test works with. Nothing in it is shared with another test. */
export interface World {
  rules: Rules;
  connection: Connection;
  /** Raw HTTP to the server's root. */
  http: Wire;
  /** Raw HTTP to the test's own empty database. */
  db: WireDatabase;
  /** Null against `RAVENDB_URL`. A test that cannot do without it says `{ reference: true }`. */
  reference: RavenServer | null;
  /** What was written to `console.warn`. */
  warnings: string[];
  /** A name that nobody has used. A database of that name is deleted after the test. */
  throwawayName(): string;
  createDatabase(): Promise<WireDatabase>;
  /** Moves the reference server's clock, or really waits for any other server. */
  passTime(milliseconds: number): Promise<void>;
  /** Runs after the test, last in first out, whether or not it passed. */
  defer(cleanUp: () => unknown): void;
}

/** Below Jest's own limit, so that a test that hangs still closes its sockets and deletes its databases. */
const DEADLINE_MS = 25_000;

/** Fails if `work` hangs. */
export function promptly<T>(work: Promise<T>, milliseconds = 3000): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`No outcome within ${milliseconds} ms.`)), milliseconds);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Runs `body` in a new world, and then takes the world down. */
export async function inWorld(
  setting: Pick<World, 'rules' | 'connection' | 'reference'>,
  body: (world: World) => Promise<void>,
): Promise<void> {
  const { connection, reference } = setting;
  const http = new Wire(connection.fetch, connection.url);
  const names: string[] = [];
  const warnings: string[] = [];
  const warn = jest.spyOn(console, 'warn').mockImplementation((...parts) => warnings.push(parts.join(' ')));
  const cleanUps: (() => unknown)[] = [() => warn.mockRestore(), () => connection.close?.(), deleteDatabases];

  function throwawayName(): string {
    names.push(`ravenkit-contract-${randomUUID()}`);
    return names.at(-1);
  }

  async function createDatabase(): Promise<WireDatabase> {
    const name = throwawayName();
    const path = `/admin/databases?name=${name}&replicationFactor=1`;
    if (reference) reference.createDatabase(name);
    else expectStatus(await http.send('PUT', path, { body: { DatabaseName: name } }), 201);
    return new WireDatabase(connection.fetch, connection.url, name);
  }

  async function deleteDatabases(): Promise<void> {
    // A reference server ends with its test.
    if (reference) return;
    const body = { DatabaseNames: names, HardDelete: true };
    expectStatus(await http.send('DELETE', '/admin/databases', { body }), 200);
  }

  async function passTime(milliseconds: number): Promise<void> {
    await (reference ? reference.clock.advance(milliseconds) : sleep(milliseconds));
  }

  const failures: unknown[] = [];
  try {
    const defer = (cleanUp: () => unknown) => void cleanUps.push(cleanUp);
    const work = body({
      ...setting,
      http,
      db: await createDatabase(),
      warnings,
      throwawayName,
      createDatabase,
      passTime,
      defer,
    });
    await promptly(work, DEADLINE_MS);
  } catch (error) {
    failures.push(error);
  }
  for (const cleanUp of cleanUps.reverse()) {
    try {
      await cleanUp();
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
}
