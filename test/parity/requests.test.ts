import { isDeepStrictEqual } from 'node:util';
import { createRavenServer } from 'ravenkit/mocks';
import { withClient, type Client } from '../support/clients.js';
import { officialClient } from '../support/official-client.js';
import { ravenkitClient } from '../support/ravenkit-client.js';
import { requestsDuring } from '../support/request-log.js';
import { WireDatabase } from '../support/wire.js';
import { DIFFERENCES, type Difference, type Request } from './differences.js';
import { PROGRAMS, seed } from './programs.js';

const copy = (value) => JSON.parse(JSON.stringify(value));

/** Runs a program on a fresh server. Its seed is fixed, so both clients meet the same vectors and indexes. */
async function record(client: Client, program: string): Promise<Request[]> {
  const server = createRavenServer({ databases: ['shop'], rules: 'server', seed: 1 });
  const connection = { transport: 'in process', url: server.urls[0], fetch: server.fetch, inProcess: server };
  const db = new WireDatabase(connection.fetch, connection.url, 'shop');
  await seed(db);
  const cleanUps = [];
  const world = withClient(client, { db, connection, reference: server, defer: (cleanUp) => cleanUps.push(cleanUp) });
  const seen = await requestsDuring(server, async () => {
    await PROGRAMS[program](world);
    for (const cleanUp of cleanUps) await cleanUp();
  });
  return copy(seen.map((request) => ({ ...request, query: byName(request.query) })));
}

/** The order of different parameters means nothing, and neither does the value of a request id. */
function byName(query: URLSearchParams): Request['query'] {
  const values = (name) => query.getAll(name).map((value) => (name === 'raft-request-id' && value ? 'unique' : value));
  return Object.fromEntries([...query.keys()].map((name) => [name, values(name)]));
}

const recorded = new Map<string, { ours: Request[]; official: Request[] }>();

function expectedOfOurs(program: string, differences: Difference[]): Request[] {
  const requests = copy(recorded.get(program).official);
  for (const difference of differences) difference.apply(requests, program);
  return copy(requests);
}

beforeAll(async () => {
  for (const program of Object.keys(PROGRAMS)) {
    recorded.set(program, {
      ours: await record(ravenkitClient, program),
      official: await record(officialClient, program),
    });
  }
});

describe('both clients send the same requests, but for the listed differences, to', () => {
  test.each(Object.keys(PROGRAMS))('%s', (program) => {
    expect(recorded.get(program).ours.length).toBeGreaterThan(1);
    expect(recorded.get(program).ours).toEqual(expectedOfOurs(program, DIFFERENCES));
  });
});

describe('each listed difference still occurs: ours', () => {
  test.each(DIFFERENCES.map((difference) => [difference.ours, difference]))('%s', (_, difference) => {
    const others = DIFFERENCES.filter((other) => other !== difference);
    const matches = (program, differences) =>
      isDeepStrictEqual(recorded.get(program).ours, expectedOfOurs(program, differences));
    const explained = Object.keys(PROGRAMS).filter(
      (program) => matches(program, DIFFERENCES) && !matches(program, others),
    );
    expect(explained).not.toEqual([]);
  });
});
