import { randomInt } from 'node:crypto';
import { DATABASE_NAME_RULE, isDatabaseName, nodeTag } from '../engine/cluster.js';
import { isLoopback } from '../listener/addresses.js';
import { listen, type Listener } from '../listener/listen.js';
import { InvalidListenOption, type ListenOptions } from '../listener/options.js';
import { resolveOptions } from '../server/options.js';
import type { RavenServer } from '../server/raven-server.js';
import { ReferenceServer } from '../server/reference-server.js';
import { UsageError } from './command-line.js';
import { prepareData } from './data.js';
import { DEFAULT_PORT, FLAG_ENTRIES, type GivenFlags } from './flags.js';
import { stopRequest } from './stop-request.js';

const BYTES_IN = { b: 1, kb: 2 ** 10, mb: 2 ** 20 };

/** Runs until the process is told to stop. */
export async function serve(flags: GivenFlags): Promise<void> {
  const options = listenOptionsFrom(flags);
  const prepared = prepareData(serverFrom(flags), flags);
  const listener = await open(prepared.server, options, flags).catch((error: unknown) => {
    prepared.abandon();
    throw error;
  });
  try {
    await run(listener, prepared.failed, options);
  } finally {
    prepared.close();
  }
}

async function run(listener: Listener, failed: Promise<Error>, options: ListenOptions): Promise<void> {
  const stopped = stopRequest();
  if (options.host !== undefined && !isLoopback(options.host)) {
    console.error(
      `ravenkit: warning: --host ${options.host} opens the server to the network without authentication. ` +
        'Everybody who can reach it can read and change its data.',
    );
  }
  console.log(listener.urls.map(addressLine).join('\n'));
  const failure = await Promise.race([stopped, failed]);
  await listener.close();
  if (failure) throw failure;
}

/** Only the first is RavenDB's own line, so that a script which looks for it finds one address. */
function addressLine(url: string, place: number): string {
  return `${place === 0 ? 'Server' : `Node ${nodeTag(place)}`} available on: ${url}`;
}

function serverFrom(flags: GivenFlags): ReferenceServer {
  const [rules = 'documented'] = flags.get('rules') ?? [];
  if (rules !== 'documented' && rules !== 'server') throw badValue('rules', '"documented" or "server"', rules);
  const databases = flags.get('database') ?? [];
  const misnamed = databases.find((name) => !isDatabaseName(name));
  if (misnamed !== undefined) throw badValue('database', `a name of ${DATABASE_NAME_RULE}`, misnamed);
  const [nodes = '1'] = flags.get('nodes') ?? [];
  if (!/^[1-9]$/.test(nodes)) throw badValue('nodes', 'from 1 to 9', nodes);
  // With the same ids as an earlier run, a client that outlived it would take its cached replies for current.
  const seed = randomInt(2 ** 32);
  return new ReferenceServer(resolveOptions({ databases, nodes: Number(nodes), rules, seed, clock: 'real' }));
}

function listenOptionsFrom(flags: GivenFlags): ListenOptions {
  return {
    port: wholeNumber(flags.get('port')?.[0]) ?? DEFAULT_PORT,
    host: flags.get('host')?.[0],
    allowedHosts: flags.get('allow-host'),
    cors: flags.get('cors'),
    maxBodyBytes: bodySize(flags.get('max-body-size')?.[0]),
    maxJsonDepth: wholeNumber(flags.get('max-json-depth')?.[0]),
  };
}

/** Anything else is NaN, which `listen` refuses with the range that it accepts. */
function wholeNumber(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  return /^\d+$/.test(text) ? Number(text) : NaN;
}

function bodySize(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const [, amount, unit = 'b'] = /^(\d+)([km]?b)?$/.exec(text.toLowerCase()) ?? [];
  if (amount === undefined) throw badValue('max-body-size', 'a size such as 4096, 500kb or 64mb', text);
  return Number(amount) * BYTES_IN[unit as keyof typeof BYTES_IN];
}

async function open(server: RavenServer, options: ListenOptions, flags: GivenFlags): Promise<Listener> {
  try {
    return await listen(server, options);
  } catch (error) {
    if (!(error instanceof InvalidListenOption)) throw error;
    const [name] = FLAG_ENTRIES.find(([, flag]) => flag.option === error.option) ?? [];
    if (name === undefined) throw error;
    throw badValue(name, error.expected, typeof error.value === 'string' ? error.value : flags.get(name)?.[0]);
  }
}

function badValue(flag: string, expected: string, typed: string | undefined): UsageError {
  return new UsageError(`--${flag} must be ${expected}, but is ${JSON.stringify(typed)}.`);
}
