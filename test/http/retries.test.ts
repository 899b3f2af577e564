import { getEventListeners } from 'node:events';
import {
  AllTopologyNodesDownException,
  ClusterTransactionConcurrencyException,
  OutcomeUnknownError,
  RavenTimeoutException,
} from '../../src/errors/index.js';
import {
  executorFor,
  failureOf,
  faults,
  raft,
  raftIdsOf,
  ravenError,
  read,
  reply,
  SHORT_MS,
  startCluster,
  startNode,
  testClock,
  unavailable,
  write,
} from './support.js';

const RAVEN = 'Raven.Client.Exceptions';
const conflict = ravenError(409, `${RAVEN}.ClusterTransactionConcurrencyException`);
const urlsOf = (nodes) => nodes.map(({ url }) => url);

describe.each(Object.entries(faults))('after the fault %s, which may follow a commit', (name, fault) => {
  const options = /hung|dripping/.test(name) ? { timeoutMs: SHORT_MS } : {};

  test('a read and a Raft command are repeated on the only node, the latter under its id (CX-33, CX-36)', async () => {
    const node = await startNode([fault, reply(200, 'true'), fault]);
    const executor = executorFor(node.url, options);
    expect(await executor.execute(read)).toBe(true);
    expect(await executor.execute(raft)).toEqual({ from: 'A' });
    const id = raftIdsOf(node)[2];
    expect(raftIdsOf(node)).toEqual([undefined, undefined, expect.any(String), id]);
  });

  test('a single-node write is not sent again (NET-28, NET-29, NET-31)', async () => {
    const [a, b] = await startCluster(2);
    a.script.push(fault);
    expect(await failureOf(executorFor(urlsOf([a, b]), options).execute(write))).toBeInstanceOf(OutcomeUnknownError);
    expect([a.requests.length, b.requests.length]).toEqual([1, 0]);
  });
});

describe('a single-node write that cannot have been applied', () => {
  test.each([
    ['503', unavailable],
    ['410', ravenError(410, `${RAVEN}.Database.DatabaseNotRelevantException`)],
    ['425', ravenError(425, `${RAVEN}.PendingRollingIndexException`)],
    ['a refused connection', null],
  ])('goes to the next node at once after %s (NET-26)', async (_, answer) => {
    const [a, b] = await startCluster(2);
    if (answer) a.script.push(answer);
    else await a.stop();
    const clock = testClock();
    expect(await executorFor(urlsOf([a, b]), { clock }).execute(write)).toEqual({ from: 'B' });
    expect(clock.backoffs).toEqual([]);
  });

  test('goes to the next node after a failed name lookup', async () => {
    const adapter = async ({ url }) => {
      if (url.startsWith('http://gone.test')) throw Object.assign(new Error('getaddrinfo'), { code: 'ENOTFOUND' });
      return { status: 201, data: '"saved"', headers: {} };
    };
    expect(await executorFor(['http://gone.test', 'http://b.test'], { adapter }).execute(write)).toBe('saved');
  });
});

describe('attempts', () => {
  test("are bounded and backed off, and end in a lone node's own error (NET-27)", async () => {
    const node = Object.assign(await startNode(), { otherwise: unavailable });
    const clock = testClock();
    expect((await failureOf(executorFor(node.url, { clock }).execute(raft))).name).toBe('DatabaseLoadTimeoutException');
    expect(node.requests).toHaveLength(5);
    expect(clock.backoffs).toEqual([50, 100, 200, 400]);
  });

  test("go round all nodes, and end in an error with each node's reason (NET-27)", async () => {
    const nodes = await startCluster(6);
    for (const node of nodes) node.otherwise = unavailable;
    await nodes[0].stop();
    const error = await failureOf(executorFor(urlsOf(nodes)).execute(write));
    expect(error).toBeInstanceOf(AllTopologyNodesDownException);
    expect(error.message).toContain(`${nodes[0].url}: connect ECONNREFUSED`);
    expect(error.message).toContain(`${nodes[5].url}: ${RAVEN}.Database.DatabaseLoadTimeoutException`);
    expect(nodes.map(({ requests }) => requests.length)).toEqual([0, 1, 1, 1, 1, 1]);
  });

  test('stop at a wait for replicas that ran out, and say that the write is committed (NET-30, REP-15)', async () => {
    const [a, b] = await startCluster(2);
    const fields = { Error: 'Could not verify that etag 4 was replicated', FailImmediately: true };
    a.script.push(ravenError(408, `${RAVEN}.RavenTimeoutException`, fields));
    const error = await failureOf(executorFor(urlsOf([a, b])).execute(write));
    expect(error).toBeInstanceOf(RavenTimeoutException);
    expect(error.failImmediately).toBe(true);
    expect(error.message).toMatch(/write is committed.*Could not verify/);
    expect(b.requests).toEqual([]);
  });
});

describe('a Raft command whose reply was lost', () => {
  test('keeps its id on another node', async () => {
    const [a, b] = await startCluster(2);
    a.script.push(faults.reset);
    await executorFor(urlsOf([a, b])).execute(raft);
    expect(raftIdsOf(b)).toEqual([expect.any(String)]);
    expect(raftIdsOf(b)).toEqual(raftIdsOf(a));
  });

  test('takes a prompt conflict as its own outcome (CT-36)', async () => {
    const node = await startNode([faults.reset, conflict]);
    expect(await failureOf(executorFor(node.url).execute(raft))).toBeInstanceOf(ClusterTransactionConcurrencyException);
  });

  test.each([
    ['finds no leader (REP-11, REP-12)', faults.noLeader, 'TimeoutException', 3],
    ['loses the leader', ravenError(500, `${RAVEN}.Cluster.NoLeaderException`), 'NoLeaderException', 3],
    ['finds the node unavailable', unavailable, 'DatabaseLoadTimeoutException', 3],
    ['is refused', reply(403), 'AuthorizationException', 2],
    ['meets an error', ravenError(500, 'System.Exception'), 'RavenException', 2],
    ['is told "already exists" (NET-6)', ravenError(409, `${RAVEN}.ConcurrencyException`), 'ConcurrencyException', 2],
  ])('has an unknown outcome if it then %s', async (_, otherwise, causeName, requests) => {
    const node = Object.assign(await startNode([faults.reset]), { otherwise });
    const error = await failureOf(executorFor(node.url, { maxAttempts: 3 }).execute(raft));
    expect(error).toBeInstanceOf(OutcomeUnknownError);
    expect([error.cause.name, node.requests.length]).toEqual([causeName, requests]);
  });

  test.each([
    ['conflict', conflict],
    ['unsuccessful compare-exchange', reply(200, { Successful: false, Index: 7, Value: null })],
  ])('distrusts a late %s, as the cluster may have forgotten the id (CX-34)', async (_, answer) => {
    const clock = testClock();
    const lostLate = (response) => ((clock.time += 3000), faults.reset(response));
    const node = await startNode([lostLate, answer, lostLate]);
    const executor = executorFor(node.url, { clock });
    expect(await failureOf(executor.execute(raft))).toBeInstanceOf(OutcomeUnknownError);
    expect(await executor.execute(raft)).toEqual({ from: 'A' });
  });

  test('is not sent again after a minute (CX-34)', async () => {
    const clock = testClock();
    const node = await startNode([(response) => ((clock.time += 61_000), faults.reset(response))]);
    expect(await failureOf(executorFor(node.url, { clock }).execute(raft))).toBeInstanceOf(OutcomeUnknownError);
    expect(node.requests).toHaveLength(1);
  });
});

describe('timeouts', () => {
  test('end a read on a hung node with RavenTimeoutException, and close the connection', async () => {
    const node = await startNode();
    const closed = new Promise((resolve) => node.script.push((response) => response.on('close', resolve)));
    const error = await failureOf(executorFor(node.url, { maxAttempts: 1 }).execute(read, { timeoutMs: SHORT_MS }));
    expect(error).toBeInstanceOf(RavenTimeoutException);
    expect(error.failImmediately).toBe(false);
    await closed;
  });

  test("default to 30 s plus the server's own wait, and yield to the store's and the call's", async () => {
    const node = await startNode();
    const clock = testClock();
    const sleep = jest.spyOn(clock, 'sleep');
    await executorFor(node.url, { clock, topology: true }).execute({ ...write, serverWaitMs: 60_000 });
    const executor = executorFor(node.url, { clock, timeoutMs: 7000 });
    for (const timeoutMs of [undefined, 8000, Infinity, 2 ** 31]) await executor.execute(read, { timeoutMs });
    expect(sleep.mock.calls.map(([milliseconds]) => milliseconds)).toEqual([15_000, 90_000, 7000, 8000]);
    expect(sleep.mock.calls.every(([, { signal }]) => signal.aborted)).toBe(true);
    await expect(executor.execute(read, { timeoutMs: NaN })).rejects.toThrow(/timeoutMs/);
  });

  test('end an adapter that ignores its signal', async () => {
    const executor = executorFor('http://a.test', { adapter: () => new Promise(() => {}), timeoutMs: 1 });
    expect((await failureOf(executor.execute(write))).cause).toBeInstanceOf(RavenTimeoutException);
  });
});

describe('an AbortSignal', () => {
  const reason = new Error('The user left.');

  test('that has fired stops anything from being sent', async () => {
    const node = await startNode();
    const executor = executorFor(node.url, { topology: true });
    expect(await failureOf(executor.execute(write, { signal: AbortSignal.abort(reason) }))).toBe(reason);
    expect([...node.topologyRequests, ...node.requests]).toEqual([]);
  });

  test.each([read, write, raft])('ends a $kind under way, without blaming the node', async (command) => {
    const [a, b] = await startCluster(2);
    const controller = new AbortController();
    a.script.push(() => controller.abort(reason));
    const executor = executorFor(urlsOf([a, b]));
    const error = await failureOf(executor.execute(command, { signal: controller.signal }));
    expect([error.name, error.cause ?? error]).toEqual([command === read ? 'Error' : 'OutcomeUnknownError', reason]);
    expect(await executor.execute(read)).toEqual({ from: 'A' });
  });

  test('ends a back-off with its reason if nothing was applied', async () => {
    const node = await startNode([unavailable]);
    const controller = new AbortController();
    const sleep = async (_, { signal }) => (controller.abort(reason), signal.throwIfAborted());
    const executor = executorFor(node.url, { clock: { ...testClock(), sleep }, timeoutMs: Infinity });
    expect(await failureOf(executor.execute(raft, { signal: controller.signal }))).toBe(reason);
  });

  test('is left with no listener', async () => {
    const { signal } = new AbortController();
    await executorFor((await startNode([faults.reset])).url, { topology: true }).execute(read, { signal });
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });
});

describe('a kept connection', () => {
  test('is reused while fresh, and not risked on a write after the process stood still', async () => {
    const node = await startNode();
    const clock = testClock();
    const executor = executorFor(node.url, { clock });
    await executor.execute(write);
    await executor.execute(write);
    expect(node.requests[1].socket).toBe(node.requests[0].socket);

    // The close has no chance to be noticed before the next write.
    node.server.closeIdleConnections();
    clock.time += 60_000;
    expect(await executor.execute(write)).toEqual({ from: 'A' });
  });

  test('that breaks under a write leaves the outcome unknown, though it looks like a stale one', async () => {
    const node = await startNode([reply(200, {}), faults.closed]);
    const executor = executorFor(node.url);
    await executor.execute(read);
    expect(await failureOf(executor.execute(write))).toBeInstanceOf(OutcomeUnknownError);
    expect(node.requests).toHaveLength(2);
  });
});
