import {
  DeleteCompareExchangeValueOperation,
  InvalidArgumentException,
  InvalidOperationException,
  LockLostError,
  PutCompareExchangeValueOperation,
  RavenTimeoutException,
} from 'ravenkit';
import { errorOf, KEY, LEASE, recordingClock, setUp, times } from './support.js';

let server, store, other, item, methods;
beforeEach(() => void ({ server, store, other, item, methods } = setUp()));

function takeOver() {
  server.clock.advance(LEASE.leaseMs);
  return other.locks.tryAcquire(KEY, LEASE);
}

describe('a lock', () => {
  test('costs one request each to acquire, renew and release', async () => {
    await store.locks.withLock(KEY, LEASE, (lock) => lock.renew());
    expect(methods()).toEqual(['PUT', 'PUT', 'DELETE']);
    expect(item()).toBeNull();
  });

  test('keeps out everyone, its own store too, to the end of the lease', async () => {
    const lock = await store.locks.tryAcquire(KEY, LEASE);
    expect(lock).toMatchObject({ key: KEY, index: item().index, expiresAt: server.clock.now() + 60_000 });
    server.clock.advance(59_999);
    expect(await other.locks.tryAcquire(KEY.toUpperCase(), LEASE)).toBeNull();
    expect(await store.locks.tryAcquire(KEY, LEASE)).toBeNull();
  });

  test('belongs to one database', async () => {
    await store.locks.acquire(KEY, LEASE);
    const { index } = await server.createStore('archive').locks.tryAcquire(KEY, LEASE);
    expect(server.database('archive').compareExchangeItem(KEY).index).toBe(index);
  });

  test('has a token that rises with each renewal, takeover and acquisition (CX-30)', async () => {
    const first = await store.locks.acquire(KEY, LEASE);
    const tokens = [first.index];
    await first.renew();
    const second = await takeOver();
    await second.release();
    tokens.push(first.index, second.index, (await store.locks.acquire(KEY, LEASE)).index);
    expect(tokens).toEqual([...new Set(tokens)].sort((a, b) => a - b));
  });

  test('is renewed from now, also after its lease if nobody took it', async () => {
    const lock = await store.locks.acquire(KEY, LEASE);
    server.clock.advance(70_000);
    await lock.renew(5);
    expect(item().value.expiresAt).toBe(server.clock.now() + 5);
    await lock.renew();
    expect(lock.expiresAt).toBe(server.clock.now() + 60_000);
  });

  test('that has expired goes to just one of those who take it over at once', async () => {
    await store.locks.acquire(KEY, LEASE);
    server.clock.advance(60_000);
    expect((await times(5, () => other.locks.tryAcquire(KEY, LEASE))).filter(Boolean)).toHaveLength(1);
  });

  test.each(['renew', 'release'])("that was taken over fails to %s, and stays the new holder's", async (action) => {
    const lock = await store.locks.acquire(KEY, LEASE);
    const next = await takeOver();
    const error = await errorOf(lock[action]());
    expect(error).toBeInstanceOf(LockLostError);
    expect(error).toMatchObject({ name: 'LockLostError', key: KEY, message: expect.stringContaining(KEY) });
    expect(item().index).toBe(next.index);
    await next.release();
    await expect(lock[action]()).rejects.toThrow(LockLostError);
    expect(item()).toBeNull();
  });

  test('runs overlapping renewals and releases in order', async () => {
    const lock = await store.locks.acquire(KEY, LEASE);
    const ends = await Promise.allSettled([lock.renew(), lock.renew(), lock.release(), lock.renew(), lock.release()]);
    expect(ends.map(({ reason }) => reason?.name ?? '').join()).toBe(',,,InvalidOperationException,');
    expect(methods()).toEqual(['PUT', 'PUT', 'PUT', 'DELETE']);
    expect(item()).toBeNull();
  });

  test('is taken over early by a machine whose clock is ahead', async () => {
    const lock = await store.locks.acquire(KEY, LEASE);
    const ahead = server.createStore('shop', { clock: recordingClock(server.clock.now() + 10_000) });
    server.clock.advance(50_000);
    await ahead.locks.acquire(KEY, { ...LEASE, timeoutMs: 50_000 });
    expect(server.clock.now()).toBeLessThan(lock.expiresAt);
    await expect(lock.release()).rejects.toThrow(LockLostError);
  });

  test.each([
    [KEY, undefined],
    [KEY, { leaseMs: 0 }],
    [KEY, { leaseMs: Infinity }],
    [KEY, { leaseMs: '5' }],
    [KEY, { ...LEASE, timeoutMs: NaN }],
    [KEY, { ...LEASE, timeoutMs: '5' }],
    [' ', LEASE],
  ])('on %j with %p is refused before any request', async (key, options) => {
    await expect(store.locks.acquire(key, options)).rejects.toThrow(InvalidArgumentException);
    expect(methods()).toEqual([]);
  });
});

describe('a waiter', () => {
  test.each([
    ['its deadline', 1234, 'RavenTimeoutException', 1234],
    ['a deadline of 0', 0, 'RavenTimeoutException', 0],
    ["the holder's expiry", 99_000, 'acquired', 60_000],
  ])('sleeps exactly until %s', async (_name, timeoutMs, outcome, waited) => {
    const clock = recordingClock(server.clock.now());
    await other.locks.acquire(KEY, LEASE);
    const waiting = server.createStore('shop', { clock }).locks.acquire(KEY, { ...LEASE, timeoutMs });
    expect(await waiting.then(() => 'acquired').catch(({ name }) => name)).toBe(outcome);
    expect(clock.now() - server.clock.now()).toBe(waited);
  });

  test('that is woken early keeps its deadline', async () => {
    const recording = recordingClock(server.clock.now());
    const sleep = jest.fn(() => recording.sleep(1));
    await other.locks.acquire(KEY, LEASE);
    const { locks } = server.createStore('shop', { clock: { ...recording, sleep } });
    await expect(locks.acquire(KEY, { ...LEASE, timeoutMs: 30 })).rejects.toThrow(RavenTimeoutException);
    expect(sleep).toHaveBeenCalledTimes(30);
    expect(sleep).toHaveBeenLastCalledWith(1, { pollingKey: KEY });
  });

  test('stops at its signal', async () => {
    const { index } = await other.locks.acquire(KEY, LEASE);
    const controller = new AbortController();
    const waiting = store.locks.acquire(KEY, { ...LEASE, signal: controller.signal });
    setImmediate(() => controller.abort('stop'));
    await expect(waiting).rejects.toBe('stop');
    expect(item().index).toBe(index);
  });
});

describe('withLock', () => {
  const failure = new Error('Paper jam');
  const jam = () => {
    throw failure;
  };

  test('gives what the work returns or throws, and releases either way', async () => {
    expect(await store.locks.withLock(KEY, LEASE, () => 7)).toBe(7);
    await expect(store.locks.withLock(KEY, LEASE, jam)).rejects.toBe(failure);
    await store.locks.withLock(KEY, { ...LEASE, timeoutMs: 0 }, (lock) => lock.release());
    expect(item()).toBeNull();
  });

  test("reports a lost lease, with the work's own error as its cause", async () => {
    await expect(store.locks.withLock(KEY, LEASE, takeOver)).rejects.toThrow(LockLostError);
    const error = await errorOf(store.locks.withLock(KEY, LEASE, () => takeOver().then(jam)));
    expect(error).toBeInstanceOf(LockLostError);
    expect(error.cause).toBe(failure);
  });

  test('reports an item that was removed within the lease', async () => {
    const remove = ({ index }) => other.operations.send(new DeleteCompareExchangeValueOperation(KEY, index));
    await expect(store.locks.withLock(KEY, LEASE, remove)).rejects.toThrow(LockLostError);
  });

  test('accepts an overrun that nobody took advantage of', async () => {
    await store.locks.withLock(KEY, LEASE, () => server.clock.advance(90_000));
    expect(item()).toBeNull();
  });
});

describe('the stored item', () => {
  /** Written by the first release. Every later one must pass with it unchanged. */
  const VERSION_1 = '{"ravenkitLock":1,"owner":"019b76da-a800-0001-3f2a-91c07be4d518","expiresAt":1767225660000}';
  const put = (value) => other.operations.send(new PutCompareExchangeValueOperation(KEY, value, 0));

  test('has the documented form, without @expires (CT-17)', async () => {
    const { expiresAt } = await store.locks.acquire(KEY, LEASE);
    expect(item().value).toEqual({ ravenkitLock: 1, owner: expect.any(String), expiresAt });
    expect(item().metadata).toEqual({});
  });

  test('of version 1 is honoured until it expires', async () => {
    await put(JSON.parse(VERSION_1));
    const tryAt = (now) => server.createStore('shop', { clock: recordingClock(now) }).locks.tryAcquire(KEY, LEASE);
    expect(await tryAt(1767225659999)).toBeNull();
    expect(await tryAt(1767225660000)).not.toBeNull();
  });

  test.each([null, 0, 'users/1', { expiresAt: 1 }, { ravenkitLock: 1 }, { ravenkitLock: 2, owner: 'x', expiresAt: 1 }])(
    'is left alone if it is %j',
    async (value) => {
      const { index } = await put(value);
      await expect(store.locks.acquire(KEY, LEASE)).rejects.toThrow(InvalidOperationException);
      expect(item()).toMatchObject({ index, value });
    },
  );
});
