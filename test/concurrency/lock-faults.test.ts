import { LockLostError, OutcomeUnknownError } from 'ravenkit';
import { KEY, LEASE, setUp } from './support.js';

// With one attempt for each request, every fault reaches the lock as an OutcomeUnknownError.
let server, store, other, item, methods;
beforeEach(() => void ({ server, store, other, item, methods } = setUp({ maxAttempts: 1 })));

function fail(...faults) {
  for (const fault of faults) server.failRequest(fault, { path: '/cmpxchg' });
}

describe.each(['lost-request', 'lost-response'])('after a %s', (fault) => {
  test('acquiring, renewing and releasing find out what happened', async () => {
    fail(fault);
    const lock = await store.locks.tryAcquire(KEY, LEASE);
    expect(lock.index).toBe(item().index);
    fail(fault);
    await lock.renew(5000);
    expect(item()).toMatchObject({ index: lock.index, value: { expiresAt: server.clock.now() + 5000 } });
    fail(fault);
    await lock.release();
    expect(item()).toBeNull();
  });

  test("another's lock is not mistaken for one's own", async () => {
    await other.locks.acquire(KEY, LEASE);
    fail(fault);
    expect(await store.locks.tryAcquire(KEY, LEASE)).toBeNull();
  });

  test.each(['renew', 'release'])('a %s that stays in doubt can be followed by a release', async (action) => {
    const lock = await store.locks.acquire(KEY, LEASE);
    fail(fault, fault);
    await expect(lock[action]()).rejects.toThrow(OutcomeUnknownError);
    await lock.release();
    expect(item()).toBeNull();
  });
});

test('an acquisition that stays in doubt says so, and blocks others for one lease at most', async () => {
  fail('lost-response', 'lost-response');
  await expect(store.locks.acquire(KEY, LEASE)).rejects.toThrow(OutcomeUnknownError);
  expect(await other.locks.tryAcquire(KEY, LEASE)).toBeNull();
  server.clock.advance(60_000);
  expect(await other.locks.tryAcquire(KEY, LEASE)).not.toBeNull();
});

test('an abort while the put is in flight leaves no lease behind', async () => {
  const controller = new AbortController();
  const held = server.holdRequest({ path: '/cmpxchg' });
  const acquiring = store.locks.acquire(KEY, { ...LEASE, signal: controller.signal });
  await held.arrived;
  controller.abort('stop');
  held.release();
  await expect(acquiring).rejects.toBe('stop');
  expect(methods()).toEqual(['PUT', 'DELETE']);
  expect(item()).toBeNull();
});

test('an expired lock that is released in mid-takeover is acquired (CX-20)', async () => {
  const lock = await other.locks.acquire(KEY, LEASE);
  server.clock.advance(60_000);
  const held = server.holdRequest(({ url }) => url.includes(`index=${lock.index}&`));
  const acquiring = store.locks.tryAcquire(KEY, LEASE);
  await held.arrived;
  await lock.release();
  held.release();
  expect((await acquiring).index).toBe(item().index);
});

test("an older server's success in deleting an absent item is still a lost lock (CX-25)", async () => {
  const adapter = async (config) => {
    const { method, url, data: body } = config;
    const reply =
      method === 'delete'
        ? { status: 200, headers: {}, body: '{"Index":9,"Value":null,"Successful":true}' }
        : await server.handle({ method: method.toUpperCase(), url, headers: {}, body });
    return { status: reply.status, headers: reply.headers, data: reply.body, config };
  };
  const lock = await server.createStore('shop', { adapter }).locks.acquire(KEY, LEASE);
  await expect(lock.release()).rejects.toThrow(LockLostError);
});

describe('withLock that cannot release', () => {
  const workFor = (milliseconds) => () => {
    server.clock.advance(milliseconds);
    fail('lost-request', 'lost-request');
    return 'printed';
  };

  test('gives the result of work that ended within the lease', async () => {
    expect(await store.locks.withLock(KEY, LEASE, workFor(59_999))).toBe('printed');
    expect(item()).not.toBeNull();
  });

  test('does not vouch for work that overran', async () => {
    await expect(store.locks.withLock(KEY, LEASE, workFor(60_000))).rejects.toThrow(LockLostError);
  });
});
