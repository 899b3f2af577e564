import { setupServer } from 'msw/node';
import { AllTopologyNodesDownException, DocumentStore, OutcomeUnknownError } from 'ravenkit';
import { createRavenServer } from 'ravenkit/mocks';
import { ravenHandlers } from 'ravenkit/mocks/msw';
import { listen } from 'ravenkit/mocks/node';
import { CLUSTER_WIDE, increment, put, valueOf } from '../explore/programs.js';

/** Skips back-off, and leaves time limits alone. */
const hurried = {
  now: Date.now,
  random: Math.random,
  sleep: (_, { isTimeout } = {}) => (isTimeout ? new Promise(() => {}) : Promise.resolve()),
};

const TRANSPORTS = {
  'the adapter': (server) => ({ store: server.createStore() }),
  MSW: (server) => {
    const network = setupServer(...ravenHandlers(server));
    network.listen({ onUnhandledRequest: 'error' });
    return { store: new DocumentStore(server.urls, 'shop', { clock: hurried }), close: () => network.close() };
  },
  'a socket': async (server) => {
    const listener = await listen(server, { port: 0 });
    return { store: new DocumentStore(listener.urls, 'shop', { clock: hurried }), close: () => listener.close() };
  },
};

describe.each(Object.entries(TRANSPORTS))('faults over %s', (_, connect) => {
  let server, store, close;
  const SAVE = { path: '/bulk_docs' };
  const stored = (node?) => server.database('shop', { node }).document('counters/1').value;

  beforeEach(async () => {
    server = createRavenServer({ databases: ['shop'], nodes: 3, rules: 'server' });
    ({ store, close } = await connect(server));
    await put(store, 'counters/1');
  });

  afterEach(async () => {
    await store.dispose();
    await close?.();
  });

  it('moves on from a stopped node, which catches up when it starts (NET-26)', async () => {
    server.stopNode('A');
    await increment(store);
    expect([server.requests.at(-1).node, stored('A')]).toEqual(['B', 0]);
    server.startNode('A');
    expect(stored('A')).toBe(1);
  });

  it('fails when every node is stopped', async () => {
    for (const node of 'ABC') server.stopNode(node);
    await expect(valueOf(store)).rejects.toBeInstanceOf(AllTopologyNodesDownException);
  });

  it('keeps a held request unapplied while others pass', async () => {
    const held = server.holdRequest(SAVE);
    const slow = increment(store, CLUSTER_WIDE);
    expect(await held.arrived).toMatchObject({ method: 'POST', node: 'A', database: 'shop' });
    expect(stored()).toBe(0);
    await increment(store, CLUSTER_WIDE);
    held.release();
    await expect(slow).rejects.toMatchObject({ name: 'ClusterTransactionConcurrencyException' });
  });

  it.each([
    ['lost-request', 0],
    ['lost-response', 1],
  ])('leaves a single-node save unknown after a %s', async (fault, value) => {
    server.failRequest(fault, SAVE);
    await expect(increment(store)).rejects.toBeInstanceOf(OutcomeUnknownError);
    expect(stored()).toBe(value);
  });

  it.each(['lost-request', 'lost-response'])('applies a cluster-wide save once after a %s (CT-36)', async (fault) => {
    server.failRequest(fault, SAVE);
    await increment(store, CLUSTER_WIDE);
    expect([stored(), server.requests.at(-1).node]).toEqual([1, 'B']);
  });

  it('takes a cluster-wide save to the majority when its node is cut off (REP-11, REP-12)', async () => {
    server.partition(['A']);
    await increment(store, CLUSTER_WIDE);
    expect([stored('A'), stored('B')]).toEqual([0, 1]);
  });
});

describe('faults over server.fetch', () => {
  const fetchStats = (server, init?) => server.fetch(`${server.urls[0]}/databases/shop/stats`, init);

  it('rejects as fetch does', async () => {
    const server = createRavenServer({ databases: ['shop'] });
    server.failRequest('lost-response');
    await expect(fetchStats(server)).rejects.toMatchObject({ name: 'TypeError', cause: { code: 'ECONNRESET' } });
    server.stopNode('A');
    await expect(fetchStats(server)).rejects.toMatchObject({ name: 'TypeError', cause: { code: 'ECONNREFUSED' } });
  });

  it('lets a caller give up on a held request, which may still be served', async () => {
    const server = createRavenServer({ databases: ['shop'] });
    const [held, caller] = [server.holdRequest(), new AbortController()];
    const reply = fetchStats(server, { signal: caller.signal });
    await held.arrived;
    caller.abort(new Error('gave up'));
    await expect(reply).rejects.toThrow('gave up');
    held.release();
    await fetchStats(server);
    expect(server.requests).toHaveLength(2);
  });
});

describe('choosing what to hold or fail', () => {
  it('passes over topology discovery', async () => {
    const server = createRavenServer();
    const held = server.holdRequest();
    const load = valueOf(server.createStore());
    expect((await held.arrived).path).toBe('/docs');
    held.release();
    await load;
  });

  it('takes a test of the request', async () => {
    const server = createRavenServer();
    const store = server.createStore();
    server.failRequest('lost-request', ({ body }) => body.includes('second'));
    await put(store, 'first');
    await expect(put(store, 'second')).rejects.toBeInstanceOf(OutcomeUnknownError);
  });

  it('loses held requests at a reset', async () => {
    const server = createRavenServer();
    const held = server.holdRequest();
    const save = put(server.createStore(), 'counters/1');
    await held.arrived;
    server.reset();
    await expect(save).rejects.toBeInstanceOf(OutcomeUnknownError);
    expect(server.database().documents()).toEqual([]);
  });

  it.each([
    [(server) => server.stopNode('D'), `'node' must be one of A, B, but was "D"`],
    [(server) => server.partition('A', 'B'), "'sides' must be arrays of distinct tags"],
    [(server) => server.holdRequest({ route: '/docs' }), "no option 'route'"],
    [(server) => server.failRequest({ path: '/docs' }), "'fault' must be 'lost-request' or 'lost-response'"],
  ])('refuses bad arguments (%#)', (call, message) => {
    expect(() => call(createRavenServer({ nodes: 2 }))).toThrow(message);
  });
});
