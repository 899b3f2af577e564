import { lowerKey } from '../../src/wire/keys.js';
import { loadFixtures } from '../files/fixtures.js';
import { StateFile } from '../files/state-file.js';
import type { RavenServer } from '../server/raven-server.js';
import type { ReferenceServer } from '../server/reference-server.js';
import { UsageError } from './command-line.js';
import type { GivenFlags } from './flags.js';

/** A server that has been given its data. */
export interface Prepared {
  server: RavenServer;
  /** Resolves with the reason if the server cannot go on. */
  failed: Promise<Error>;
  close(): void;
  /** In place of `close`, if the server never started. */
  abandon(): void;
}

/** Applies `--fixtures`, `--guards` and `--state`. */
export function prepareData(server: ReferenceServer, flags: GivenFlags): Prepared {
  const fixtures = fixturesByDatabase(flags);
  let isSeeded = false;
  const seed = (): void => {
    for (const [database, files] of fixtures) loadFixtures(server, files, { database, guards: flags.has('guards') });
    isSeeded = true;
  };

  const [path] = flags.get('state') ?? [];
  if (path === undefined) {
    seed();
    return { server, failed: new Promise(() => undefined), close: () => undefined, abandon: () => undefined };
  }
  const state = StateFile.open(server, path, seed);
  if (fixtures.size > 0 && !isSeeded) {
    console.error(`ravenkit: ${path} holds data already, so --fixtures was not loaded. Delete it to start afresh.`);
  }
  return savingTo(state, server);
}

function fixturesByDatabase(flags: GivenFlags): Map<string, string[]> {
  const [databases = [], values = []] = [flags.get('database'), flags.get('fixtures')];
  if (flags.has('guards') && values.length === 0) throw new UsageError('--guards applies only to --fixtures.');
  const fixtures = new Map<string, string[]>();
  for (const value of values) {
    const named = databases.find((name) => lowerKey(value).startsWith(`${lowerKey(name)}=`));
    const database = named ?? databases[0];
    if (database === undefined) throw new UsageError('--fixtures needs a --database to load into.');
    fixtures.set(database, [...(fixtures.get(database) ?? []), named ? value.slice(named.length + 1) : value]);
  }
  return fixtures;
}

/** No reply leaves before all that it may reveal is on disk. A broken connection promises nothing. */
function savingTo(state: StateFile, inner: ReferenceServer): Prepared {
  let fail: (reason: Error) => void;
  const failed = new Promise<Error>((resolve) => (fail = resolve));
  const handle: RavenServer['handle'] = async (request) => {
    const reply = await inner.handle(request);
    try {
      state.save();
      return reply;
    } catch (error) {
      fail(error as Error);
      return { failure: 'reset' };
    }
  };
  const server = Object.assign(Object.create(inner) as RavenServer, { handle });
  return { server, failed, close: () => state.close(), abandon: () => state.abandon() };
}
