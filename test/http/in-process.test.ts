/** @jest-environment jsdom */
import { RequestExecutor } from '../../src/http/request-executor.js';

const command = (kind) => ({ method: 'POST', path: '/bulk_docs', body: '{}', kind, parse: ({ body }) => body });
const topology = { Etag: 1, Nodes: ['a', 'b'].map((tag) => ({ Url: `http://${tag}.test`, ClusterTag: tag })) };

/** Runs a command against an adapter that fails with these codes in turn, and gives all that could be observed. */
async function run(kind, codes) {
  const log = [];
  let [time, draws] = [0, 0];
  const clock = {
    now: () => time,
    random: () => (draws++ * 0.37) % 1,
    sleep: async (milliseconds) => void log.push((time += milliseconds)),
  };
  const adapter = async ({ url }) => {
    if (url.includes('/topology')) return { status: 200, data: topology, headers: {} };
    const code = codes[log.filter((entry) => typeof entry === 'string').length];
    log.push(url);
    if (code) throw Object.assign(new Error('simulated'), { code });
    return { status: 201, data: '"saved"', headers: {} };
  };
  const settings = { urls: ['http://a.test'], database: 'shop', connection: { adapter }, clock };
  const executor = new RequestExecutor({ ...settings, disableTopologyUpdates: false });
  return { log, result: await executor.execute(command(kind)).catch(({ name }) => name) };
}

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.restoreAllMocks());

test('with an adapter, plain jsdom needs no timers, and only the given clock supplies time and chance', async () => {
  const spies = [jest.spyOn(globalThis, 'setTimeout'), jest.spyOn(Math, 'random'), jest.spyOn(Date, 'now')];
  const { result, log } = await run('raft', ['ECONNRESET', 'ECONNREFUSED']);
  for (const spy of spies) expect(spy).not.toHaveBeenCalled();
  expect(result).toBe('saved');
  expect(log).toEqual([expect.stringContaining('//a.'), expect.stringContaining('//b.'), 87, log[0]]);
});

test('the same clock and replies give the same requests', async () => {
  const codes = ['ECONNRESET', 'ECONNRESET', 'ECONNREFUSED', 'ECONNRESET'];
  expect(await run('raft', codes)).toEqual(await run('raft', codes));
});

test("an adapter's error code tells whether a write may have been applied", async () => {
  expect((await run('write', ['ECONNREFUSED'])).result).toBe('saved');
  expect((await run('write', ['ECONNRESET'])).result).toBe('OutcomeUnknownError');
});
