import type { ClientTopic } from '../../support/clients.js';
import { User } from '../../support/models.js';
import {
  CLUSTER_WIDE,
  createUser,
  expectClusterConflict,
  inSession,
  renameUser,
  renaming,
} from '../../support/sessions.js';
import { EMPTY, FAR_AHEAD } from '../../support/wire.js';

/** A licence may forbid periods that a test could wait for (EXP-4), so whatever needs a sweep needs our clock. */
const TIMED = { reference: true };
const ITEM_SWEEP_MS = 60_000;

function configure({ store, sdk }, deleteFrequencyInSec) {
  return store.maintenance.send(new sdk.ConfigureExpirationOperation({ disabled: false, deleteFrequencyInSec }));
}

/** Stores a guarded document that has a second to live. */
function storeExpiring({ store, reference }, id) {
  return inSession(store, CLUSTER_WIDE, async (session) => {
    const user = new User('expiring');
    await session.store(user, id);
    session.advanced.getMetadataFor(user)['@expires'] = new Date(reference.clock.now() + 1000).toISOString();
  });
}

/** Stops between the sweep of documents and that of guards. */
async function leaveGuard(world, id) {
  await configure(world, 10);
  await storeExpiring(world, id);
  await world.passTime(10_000);
  expect([await world.db.ids(), await world.db.keys()]).toEqual([[], [`rvn-atomic/${id}`]]);
}

export const expiration: ClientTopic = (it) => {
  it('is configured by an operation (EXP-2)', async (world) => {
    const before = await world.db.createItem('before');
    expect((await configure(world, 48 * 3600)).raftCommandIndex).toBeGreaterThan(before);
  });

  it('removes a document and then its guard, which frees the id (EXP-6, AG-3, CX-38)', TIMED, async (world) => {
    await leaveGuard(world, 'users/1');
    await world.passTime(ITEM_SWEEP_MS);
    expect(await world.db.contents()).toEqual(EMPTY);
    await createUser(world.store, CLUSTER_WIDE, 'users/1');
  });

  it('removes a guard and then its document, if documents are swept later (AG-3, AG-13)', TIMED, async (world) => {
    const { store, db, passTime } = world;
    await configure(world, 120);
    await storeExpiring(world, 'users/1');
    const early = await renaming(store, CLUSTER_WIDE, 'users/1', 'Bea');
    await passTime(ITEM_SWEEP_MS);
    expect([await db.ids(), await db.keys()]).toEqual([['users/1'], []]);
    await expectClusterConflict(early);
    await passTime(60_000);
    expect(await db.contents()).toEqual(EMPTY);
  });

  it('keeps both once a cluster-wide save has postponed @expires (EXP-6, CX-39, AG-3)', TIMED, async (world) => {
    const { store, db, passTime } = world;
    await configure(world, 10);
    await storeExpiring(world, 'users/1');
    await inSession(store, CLUSTER_WIDE, async (session) => {
      session.advanced.getMetadataFor(await session.load('users/1', User))['@expires'] = FAR_AHEAD;
    });
    await passTime(ITEM_SWEEP_MS);
    expect([await db.ids(), await db.keys()]).toEqual([['users/1'], ['rvn-atomic/users/1']]);
  });

  it('recreates an id for good under a lingering guard, after a load (AG-36, CT-40)', TIMED, async (world) => {
    const { store, db, passTime } = world;
    await leaveGuard(world, 'users/1');
    await inSession(store, CLUSTER_WIDE, async (session) => {
      expect(await session.load('users/1', User)).toBeNull();
      await session.store(new User(), 'users/1');
    });
    await passTime(ITEM_SWEEP_MS);
    await renameUser(store, CLUSTER_WIDE, 'users/1', 'Bea');
    expect(await db.document('users/1')).toMatchObject({ name: 'Bea' });
  });

  it(
    'sweeps the guard of an id recreated without a load (AG-35, AG-36)',
    { ...TIMED, rules: 'server' },
    async (world) => {
      const { store, db, passTime } = world;
      await leaveGuard(world, 'users/1');
      await createUser(store, CLUSTER_WIDE, 'users/1');
      await passTime(ITEM_SWEEP_MS);
      expect([await db.ids(), await db.keys()]).toEqual([['users/1'], []]);
      await expectClusterConflict(await renaming(store, CLUSTER_WIDE, 'users/1', 'Bea'));
    },
  );

  it('keeps the guard of an id recreated without a load (AG-36)', { ...TIMED, rules: 'documented' }, async (world) => {
    const { store, db, passTime, reference } = world;
    await leaveGuard(world, 'users/1');
    await createUser(store, CLUSTER_WIDE, 'users/1');
    await passTime(ITEM_SWEEP_MS);
    expect(await db.keys()).toEqual(['rvn-atomic/users/1']);
    await renameUser(store, CLUSTER_WIDE, 'users/1', 'Bea');
    expect(reference.divergences).toHaveLength(1);
  });

  it('removes an expiring compare-exchange item at the sweep, and no sooner (CX-38, CX-41)', TIMED, async (world) => {
    const { store, sdk, reference, passTime } = world;
    const metadata = { '@expires': new Date(reference.clock.now() + 1000).toISOString() };
    const reserve = async () =>
      (await store.operations.send(new sdk.PutCompareExchangeValueOperation('seat', 'Ann', 0, metadata))).successful;
    expect(await reserve()).toBe(true);
    await passTime(2000);
    expect(await reserve()).toBe(false);
    await passTime(ITEM_SWEEP_MS);
    expect(await reserve()).toBe(true);
  });
};
