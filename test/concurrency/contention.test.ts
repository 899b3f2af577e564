import { RavenTimeoutException } from 'ravenkit';
import { increment, KEY, LEASE, setUp, times } from './support.js';

// Each release wakes every waiter, so the lock's proof takes tens of thousands of requests.
jest.setTimeout(120_000);

const realTimeout = setTimeout;
const realWork = (milliseconds) => new Promise((resolve) => realTimeout(resolve, milliseconds));

describe.each(['real', 'fake'])('with %s timers', (timers) => {
  beforeEach(() => void (timers === 'fake' && jest.useFakeTimers()));
  afterEach(() => void jest.useRealTimers());

  const fiftyWorkers = (server, step) =>
    times(50, async () => {
      const store = server.createStore('shop');
      for (let round = 0; round < 20; round++) await step(store);
    });

  test.each(['ClusterWide', 'SingleNode'])('50 workers with 20 %s increments each reach 1,000', async (mode) => {
    const { server, shop } = setUp();
    const work = jest.fn(increment);
    await fiftyWorkers(server, (store) => store.transaction(work, { transactionMode: mode, maxAttempts: 200 }));
    expect(shop.document('counters/1').count).toBe(1000);
    expect(work.mock.calls.length).toBeGreaterThan(1000);
  });

  test('50 workers never hold a lock together, so their 1,000 unchecked increments all count', async () => {
    const { server, shop } = setUp();
    let [holders, token] = [0, 0];
    await fiftyWorkers(server, (store) =>
      store.locks.withLock(KEY, LEASE, async ({ index }) => {
        expect(++holders).toBe(1);
        expect(index).toBeGreaterThan(token);
        token = index;
        const session = store.openSession();
        await increment(session);
        await session.saveChanges();
        holders--;
      }),
    );
    expect(shop.document('counters/1').count).toBe(1000);
  });

  test("an abandoned lease is waited out on the server's clock", async () => {
    const { server, store, other } = setUp();
    const { expiresAt } = await other.locks.acquire(KEY, { leaseMs: 600_000 });
    await store.locks.acquire(KEY, LEASE);
    expect(server.clock.now()).toBe(expiresAt);
  });

  test('a holder that waits for its own lock times out', async () => {
    const { locks } = setUp().store;
    const nested = locks.withLock(KEY, LEASE, () => locks.acquire(KEY, { ...LEASE, timeoutMs: 40_000 }));
    await expect(nested).rejects.toThrow(RavenTimeoutException);
  });

  test('holders that do real asynchronous work keep their leases', async () => {
    const { server } = setUp();
    const events = [];
    await times(3, () =>
      server.createStore('shop').locks.withLock(KEY, LEASE, async () => {
        events.push('in');
        await realWork(150);
        events.push('out');
      }),
    );
    expect(events.join()).toBe('in,out,in,out,in,out');
  });
});
