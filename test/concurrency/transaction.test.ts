import {
  ClusterTransactionConcurrencyException,
  ConcurrencyException,
  InvalidArgumentException,
  OutcomeUnknownError,
} from 'ravenkit';
import { errorOf, increment, recordingClock, setUp } from './support.js';

describe.each(['ClusterWide', 'SingleNode'])('a %s transaction', (transactionMode) => {
  const options = { transactionMode };
  let server, store, other, shop;
  const count = () => shop.document('counters/1').count;
  const interfere = () => other.transaction(increment, options);

  /** Work that increments, and is overtaken on its first `losses` runs. */
  const losing = (losses, finish = async () => {}) => {
    const work = jest.fn(async (session) => {
      const value = await increment(session);
      if (work.mock.calls.length <= losses) await interfere();
      await finish(session);
      return value;
    });
    return work;
  };

  beforeEach(async () => {
    ({ server, store, other, shop } = setUp({ maxAttempts: 1 }));
    await interfere();
  });

  test('runs again in a fresh session after a conflict, and gives the last value', async () => {
    const work = losing(2);
    expect(await store.transaction(work, options)).toBe(4);
    expect(count()).toBe(4);
    expect(new Set(work.mock.calls.flat()).size).toBe(3);
  });

  test.each([
    [undefined, 10],
    [1, 1],
    [3, 3],
  ])('with maxAttempts %s throws the conflict after %i runs', async (maxAttempts, runs) => {
    const work = losing(Infinity);
    await expect(store.transaction(work, { ...options, maxAttempts })).rejects.toThrow(ConcurrencyException);
    expect(work).toHaveBeenCalledTimes(runs);
  });

  test.each([new Error('No'), new ConcurrencyException("Another session's"), undefined])(
    'saves nothing and does not retry when the work throws %p',
    async (error) => {
      const work = losing(0, () => Promise.reject(error));
      await expect(store.transaction(work, options)).rejects.toBe(error);
      expect([work.mock.calls.length, count()]).toEqual([1, 1]);
    },
  );

  test("retries when the work's own first save conflicts", async () => {
    const work = losing(1, (session) => session.saveChanges());
    expect(await store.transaction(work, options)).toBe(3);
    expect(count()).toBe(3);
  });

  test('does not repeat work that has already committed something', async () => {
    const work = jest.fn(async (session) => {
      await increment(session, 'counters/2');
      await session.saveChanges();
      await increment(session);
      await interfere();
    });
    await expect(store.transaction(work, options)).rejects.toThrow(ConcurrencyException);
    expect([work.mock.calls.length, shop.document('counters/2').count]).toEqual([1, 1]);
  });

  test.each([
    ['its save', undefined],
    ['a save whose error the work swallows', (session) => session.saveChanges().catch(() => {})],
  ])('neither reruns nor resends after an unknown outcome of %s', async (_name, finish) => {
    server.failRequest('lost-response', { path: '/bulk_docs' });
    const work = losing(0, finish);
    await expect(store.transaction(work, options)).rejects.toThrow(OutcomeUnknownError);
    expect([work.mock.calls.length, count()]).toEqual([1, 2]);
  });

  test('does not rerun when the work resends a doubtful save and conflicts with itself', async () => {
    server.failRequest('lost-response', { path: '/bulk_docs' });
    const work = losing(0, (session) => session.saveChanges().catch(() => session.saveChanges()));
    await expect(store.transaction(work, options)).rejects.toThrow(ConcurrencyException);
    expect([work.mock.calls.length, count()]).toEqual([1, 2]);
  });

  test('saves nothing once its signal is aborted', async () => {
    const controller = new AbortController();
    const work = losing(0, () => controller.abort('stop'));
    const run = () => store.transaction(work, { ...options, signal: controller.signal });
    await expect(run()).rejects.toBe('stop');
    await expect(run()).rejects.toBe('stop');
    expect([work.mock.calls.length, count()]).toEqual([1, 1]);
  });

  test('does not protect what it only read (AG-31)', async () => {
    await store.transaction(copyWhileChanged(interfere), options);
    expect([shop.document('copies/1').count, count()]).toEqual([1, 2]);
  });
});

function copyWhileChanged(change) {
  let changed;
  return async (session) => {
    const { count } = await session.load('counters/1');
    await (changed ??= change());
    await session.store({ count }, 'copies/1', { collection: 'Copies' });
  };
}

test.each([
  ['option', {}, { optimisticConcurrencyMode: 'WritesAndReads' }],
  ['convention', { optimisticConcurrencyMode: 'WritesAndReads' }, {}],
])('the %s WritesAndReads protects what a single-node transaction read', async (_name, conventions, options) => {
  const { store, other, shop } = setUp({ conventions });
  const change = () => other.transaction(increment, { transactionMode: 'SingleNode' });
  await change();
  await store.transaction(copyWhileChanged(change), { ...options, transactionMode: 'SingleNode' });
  expect(shop.document('copies/1').count).toBe(2);
});

test('a transaction is cluster-wide and guarded, whatever the conventions say', async () => {
  const { store, shop } = setUp({ conventions: { disableAtomicDocumentWritesInClusterWideTransaction: true } });
  await store.transaction(increment);
  expect(shop.compareExchangeItem('rvn-atomic/counters/1')).not.toBeNull();
});

test('a transaction uses the database that it is given, and closes its session', async () => {
  const { server, store } = setUp();
  server.createDatabase('archive');
  const session = await store.transaction(async (own) => (await increment(own), own), { database: 'archive' });
  expect(server.database('archive').document('counters/1').count).toBe(1);
  await expect(session.saveChanges()).rejects.toThrow(/disposed/);
});

describe('the pause between attempts', () => {
  const createTwice = (session) => session.store({}, 'counters/1', { collection: 'Counters' });

  test.each([
    [0, [5, 10, 20, 40, 80, 160, 320, 500, 500]],
    [0.9999, [10, 20, 40, 80, 160, 320, 640, 1000, 1000]],
  ])('doubles up to a second, jittered by a draw of %d', async (random, sleeps) => {
    const clock = recordingClock(0, random);
    const { store, other } = setUp({ clock });
    await other.transaction(increment);
    expect(await errorOf(store.transaction(createTwice))).toBeInstanceOf(ClusterTransactionConcurrencyException);
    expect(clock.sleeps).toEqual(sleeps);
  });

  test('is ended by the signal', async () => {
    const controller = new AbortController();
    const sleep = (_milliseconds, { signal }) =>
      new Promise((_resolve, reject) => {
        signal.addEventListener('abort', () => reject(signal.reason));
        controller.abort('stop');
      });
    const { store, other } = setUp({ clock: { ...recordingClock(0), sleep } });
    await other.transaction(increment);
    await expect(store.transaction(createTwice, { signal: controller.signal })).rejects.toBe('stop');
  });
});

test.each([{ maxAttempts: 0 }, { maxAttempts: NaN }, { maxAttempts: '3' }, { transactionMode: 'Cluster' }])(
  'a transaction refuses %p before any work',
  async (options) => {
    const work = jest.fn();
    await expect(setUp().store.transaction(work, options)).rejects.toThrow(InvalidArgumentException);
    expect(work).not.toHaveBeenCalled();
  },
);
