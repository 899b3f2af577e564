import type { ClientTopic } from '../../support/clients.js';
import { expectFailure } from '../../support/sessions.js';

const OURS = { client: 'ravenkit' } as const;
const LONG = { leaseMs: 600_000 };

export const locks: ClientTopic = (it) => {
  it("has one holder at a time, whose token is the item's rising index (CX-30)", OURS, async (world) => {
    const { store, db } = world;
    const rival = world.openStore().locks;
    const lock = await store.locks.tryAcquire('printer', LONG);
    const first = lock.index;
    expect((await db.item('printer')).Index).toBe(first);
    expect(await rival.tryAcquire('printer', LONG)).toBeNull();
    await expectFailure(rival.acquire('printer', { ...LONG, timeoutMs: 15 }), 'RavenTimeoutException');
    await lock.renew();
    expect(lock.index).toBeGreaterThan(first);
    await lock.release();
    expect(await db.item('printer')).toBeNull();
    expect((await rival.tryAcquire('printer', LONG)).index).toBeGreaterThan(lock.index);
  });

  it('passes an expired lease on, and tells the former holder (CX-19, CX-22)', OURS, async ({ store, db }) => {
    const [renewing, releasing] = await Promise.all(['a', 'b'].map((key) => store.locks.acquire(key, { leaseMs: 10 })));
    const successors = await Promise.all(['a', 'b'].map((key) => store.locks.acquire(key, LONG)));
    await expectFailure(renewing.renew(), 'LockLostError');
    await expectFailure(releasing.release(), 'LockLostError');
    expect((await db.contents()).items.map(({ Index }) => Index)).toEqual(successors.map(({ index }) => index));
  });

  it('keeps unguarded work apart, and releases after a failure', OURS, async ({ store, db }) => {
    await db.write('counter', { n: 0 });
    const increment = async () => db.write('counter', { n: (await db.document('counter')).n + 1 });
    await Promise.all([1, 2, 3].map(() => store.locks.withLock('counter', LONG, increment)));
    expect((await db.document('counter')).n).toBe(3);
    await expect(store.locks.withLock('counter', LONG, () => Promise.reject(new Error('jam')))).rejects.toThrow('jam');
    expect(await db.keys()).toEqual([]);
  });
};
