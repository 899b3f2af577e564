import { AllTopologyNodesDownException, DatabaseDoesNotExistException } from '../../src/errors/index.js';
import {
  executorFor,
  failureOf,
  faults,
  ravenError,
  read,
  reply,
  SHORT_MS,
  startCluster,
  startNode,
  testClock,
  topologyOf,
  unavailable,
  write,
} from './support.js';

const connect = (urls, options) => executorFor(urls, { topology: true, ...options });
const servedBy = async (executor, command = read) => (await executor.execute(command)).from;
const withHint = (tag) => reply(200, { from: tag }, { 'Refresh-Topology': 'true' });

describe('discovery', () => {
  test('happens once, and leads to the first member (NET-1, NET-2, NET-17, NET-25)', async () => {
    const [a, b, c] = await startCluster(3);
    c.topology = topologyOf([{ ...a, role: 'Rehab' }, b, c], 12);
    const executor = connect(c.url);
    expect(await Promise.all([servedBy(executor), servedBy(executor)])).toEqual(['B', 'B']);
    expect(await servedBy(executor)).toBe('B');
    expect(c.topologyRequests.map(({ url }) => url)).toEqual(['/topology?name=shop']);
    expect(b.requests[0].headers['topology-etag']).toBe('"12"');
  });

  test.each([
    ['hung', faults.hung],
    ['no RavenDB', reply(200, { hello: 1 })],
    ['listing a bad URL', topologyOf([{ url: 'file:///tmp', tag: 'A' }])],
  ])('moves past a configured URL that is %s', async (_, answer) => {
    const [a, b] = await startCluster(2);
    a.topology = answer;
    expect(await servedBy(connect([a.url, b.url], { timeoutMs: SHORT_MS }), write)).toBe('B');
  });

  test('is tried again after it failed, and a write that waited on it is known not to be applied', async () => {
    const node = Object.assign(await startNode(), { topology: faults.reset });
    const executor = connect(node.url);
    expect(await failureOf(executor.execute(write))).toBeInstanceOf(AllTopologyNodesDownException);
    node.topology = topologyOf([node]);
    expect(await servedBy(executor, write)).toBe('A');
  });

  test('reports a missing database at once, and finds it when it has been created (ERR-6)', async () => {
    const node = await startNode();
    node.topology = reply(503, { Type: 'Error', Message: 'No shop.' }, { 'Database-Missing': 'shop' });
    const executor = connect(node.url);
    expect(await failureOf(executor.execute(read))).toBeInstanceOf(DatabaseDoesNotExistException);
    expect(node.topologyRequests).toHaveLength(1);
    node.topology = topologyOf([node]);
    expect(await servedBy(executor)).toBe('A');
  });

  test('that one caller abandons goes on for another', async () => {
    const executor = connect((await startNode()).url);
    const controller = new AbortController();
    const [abandoned, kept] = [failureOf(executor.execute(read, { signal: controller.signal })), servedBy(executor)];
    controller.abort('left');
    expect(await Promise.all([abandoned, kept])).toEqual(['left', 'A']);
  });

  test('for server commands uses members and watchers, or the configured URL of a new server (NET-4)', async () => {
    const [a, b, c] = await startCluster(3);
    const command = { ...read, scope: 'server', path: '/admin/databases', query: [] };
    a.topology = reply(200, { Topology: { Members: { B: b.url }, Watchers: { C: c.url } }, Etag: 3 });
    b.script.push(unavailable);
    expect(await servedBy(connect(a.url, { database: null }), command)).toBe('C');
    expect(a.topologyRequests[0].url).toBe('/cluster/topology');
    expect(c.requests).toMatchObject([{ url: '/admin/databases', headers: { 'cluster-topology-etag': '"3"' } }]);

    a.topology = reply(200, { Topology: { Members: {}, Watchers: {} }, Etag: -1 });
    expect(await servedBy(connect(a.url, { database: null }), command)).toBe('A');
  });

  test('is left out with disableTopologyUpdates, whatever the server hints', async () => {
    const node = await startNode([withHint('A')]);
    const executor = executorFor(node.url);
    await servedBy(executor);
    await servedBy(executor);
    expect(node.topologyRequests).toEqual([]);
    expect(node.requests[1].headers).not.toHaveProperty('topology-etag');
  });
});

describe('a refresh', () => {
  test.each([
    [2, 'B'],
    [0, 'A'],
  ])('follows a hint with the next request: etag %i leads to %s (NET-3, NET-17)', async (etag, tag) => {
    const [a, b] = await startCluster(2);
    const executor = connect(a.url);
    a.script.push(withHint('A'));
    await servedBy(executor);
    expect(a.topologyRequests).toHaveLength(1);
    a.topology = topologyOf([b, a], etag);
    expect(await servedBy(executor)).toBe(tag);
    expect(a.topologyRequests).toHaveLength(2);
  });

  test('that fails neither fails the request nor is repeated at once', async () => {
    const node = Object.assign(await startNode(), { otherwise: withHint('A') });
    const clock = testClock();
    const executor = connect(node.url, { clock });
    await servedBy(executor);
    node.topology = faults.reset;
    for (let i = 0; i < 3; i++) expect(await servedBy(executor, write)).toBe('A');
    expect(node.topologyRequests).toHaveLength(2);
    clock.time += 5000;
    await servedBy(executor);
    expect(node.topologyRequests).toHaveLength(3);
  });

  test('follows a database that has moved within the same call (ERR-3)', async () => {
    const [a, b] = [await startNode(), await startNode([], { tag: 'B' })];
    const executor = connect(a.url);
    await servedBy(executor);
    a.otherwise = ravenError(410, 'Raven.Client.Exceptions.Database.DatabaseNotRelevantException');
    a.topology = topologyOf([b], 2);
    expect(await servedBy(executor, write)).toBe('B');
  });

  test('returns to the configured URL when every known node is gone, and takes a lower etag', async () => {
    const [seed, old, rebuilt] = await startCluster(3);
    seed.topology = topologyOf([old], 50);
    const executor = connect(seed.url);
    expect(await servedBy(executor)).toBe('B');
    await old.stop();
    seed.topology = topologyOf([rebuilt], 1);
    expect(await failureOf(executor.execute(read))).toBeInstanceOf(AllTopologyNodesDownException);
    expect(await servedBy(executor)).toBe('C');
  });
});

describe.each([
  ['a topology', true, (node) => node.topologyRequests.slice(1), '/topology?name=shop'],
  ['fixed URLs', false, (node) => node.requests.slice(1), '/databases/shop/healthcheck'],
])('a failed node, with %s,', (_, topology, probesOf, probeUrl) => {
  test('is avoided, probed sparingly, and preferred again once it answers (NET-13, NET-25, NET-32)', async () => {
    const [a, b] = await startCluster(2);
    const clock = testClock();
    const executor = executorFor([a.url, b.url], { clock, topology });
    a.otherwise = unavailable;
    expect([await servedBy(executor), await servedBy(executor)]).toEqual(['B', 'B']);
    expect(probesOf(a)).toEqual([]);

    a.topology = a.otherwise = faults.reset;
    clock.time += 1000;
    expect(await Promise.all([servedBy(executor, write), servedBy(executor, write)])).toEqual(['B', 'B']);
    clock.time += 4999;
    await servedBy(executor);
    expect(probesOf(a).map(({ url }) => url)).toEqual([probeUrl]);

    Object.assign(a, { topology: topologyOf([a, b]), otherwise: reply(200, { from: 'A' }), script: [reply(200)] });
    if (topology) a.script.length = 0;
    clock.time += 1;
    expect(await servedBy(executor, write)).toBe('A');
  });
});

test('a command pinned to a node goes nowhere else', async () => {
  const [a, b] = await startCluster(2);
  const executor = connect(a.url);
  b.script.push(unavailable);
  expect(await servedBy(executor, { ...read, nodeTag: 'B' })).toBe('B');
  expect((await failureOf(executor.execute({ ...read, nodeTag: 'Z' }))).name).toBe('RequestedNodeUnavailableException');
  expect(a.requests).toEqual([]);
});
