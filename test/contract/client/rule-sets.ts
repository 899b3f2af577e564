import type { ClientTopic } from '../../support/clients.js';
import { User } from '../../support/models.js';
import {
  CLUSTER_WIDE,
  createUser,
  deleteUser,
  expectClusterConflict,
  expectConflict,
  expectFailure,
  GUARDS_OFF,
  inSession,
  renameUser,
  renaming,
  SINGLE_NODE,
} from '../../support/sessions.js';
import { guardIndexOf, LONG_AGO } from '../../support/wire.js';

const SERVER = { rules: 'server' } as const;
const DOCUMENTED = { rules: 'documented' } as const;

async function savingAfter(store, id, interfere) {
  await createUser(store, CLUSTER_WIDE, id);
  const session = await renaming(store, CLUSTER_WIDE, id, 'guarded');
  await interfere();
  return session;
}

/** Each gives a guarded session that is about to save over an unguarded write. */
const RACES = {
  'changed single-node (AG-27)': (store, id) =>
    savingAfter(store, id, () => renameUser(store, SINGLE_NODE, id, 'other')),
  'deleted single-node (AG-28)': (store, id) => savingAfter(store, id, () => deleteUser(store, SINGLE_NODE, id)),
  'changed with guards off (AG-30)': (store, id) =>
    savingAfter(store, id, () => renameUser(store, GUARDS_OFF, id, 'other')),
  'created single-node (AG-27, AG-34)': async (store, id) => {
    await createUser(store, CLUSTER_WIDE, id);
    await deleteUser(store, SINGLE_NODE, id);
    const session = store.openSession(CLUSTER_WIDE);
    await session.load(id, User);
    await session.store(new User('guarded'), id);
    await createUser(store, SINGLE_NODE, id, 'other');
    return session;
  },
};

async function loseUpdate({ store }, id) {
  await expectFailure((await RACES['changed single-node (AG-27)'](store, id)).saveChanges(), /ConcurrencyException$/);
}

async function removeGuard({ store, db }, id) {
  await createUser(store, CLUSTER_WIDE, id);
  await db.removeGuard(id);
}

/** The state between the two sweeps. A single-node delete is what the sweep of documents does. */
async function leaveExpiredGuard({ store, db }, id) {
  await inSession(store, CLUSTER_WIDE, async (session) => {
    const user = new User();
    await session.store(user, id);
    session.advanced.getMetadataFor(user)['@expires'] = LONG_AGO;
  });
  await db.remove(id);
  return db.guard(id);
}

export const ruleSets: ClientTopic = (it) => {
  for (const [what, race] of Object.entries(RACES)) {
    it(`overwrites a document that was ${what}`, SERVER, async ({ store, db }) => {
      await (await race(store, 'users/1')).saveChanges();
      expect(await db.document('users/1')).toMatchObject({ name: 'guarded' });
    });

    it(`fails whole, and warns, over a document that was ${what}`, DOCUMENTED, async (world) => {
      const { store, db, reference, warnings } = world;
      const session = await race(store, 'users/1');
      await session.store(new User(), 'users/2');
      const before = await db.contents();
      await expectFailure(session.saveChanges(), /ConcurrencyException$/);
      expect(await db.contents()).toEqual(before);
      expect(reference.divergences).toHaveLength(1);
      expect(warnings).toEqual([expect.stringContaining('users/1')]);
    });
  }

  it('cannot load and save a document whose guard was removed (AG-35)', SERVER, async (world) => {
    const { store, db } = world;
    await removeGuard(world, 'users/1');
    await expectClusterConflict(await renaming(store, CLUSTER_WIDE, 'users/1', 'Bea'));
    await expectConflict(await renaming(store, SINGLE_NODE, 'users/1', 'Bea'));
    await createUser(store, CLUSTER_WIDE, 'users/1', 'repaired');
    expect((await db.guard('users/1')).Index).toBe(guardIndexOf(await db.vector('users/1')));
  });

  it('saves after a guard was removed, unless it loaded before (AG-35)', DOCUMENTED, async (world) => {
    const { store, db, warnings } = world;
    const early = await savingAfter(store, 'users/1', () => db.removeGuard('users/1'));
    await expectClusterConflict(early);
    expect(warnings).toEqual([]);
    await renameUser(store, SINGLE_NODE, 'users/1', 'Bea');
    expect(await db.guard('users/1')).toBeNull();
    await renameUser(store, CLUSTER_WIDE, 'users/1', 'Cy');
    expect((await db.guard('users/1')).Index).toBe(guardIndexOf(await db.vector('users/1')));
    expect(warnings).toHaveLength(1);
  });

  it('recreates an expired document under its old guard (AG-3, AG-36)', SERVER, async (world) => {
    const guard = await leaveExpiredGuard(world, 'users/1');
    await createUser(world.store, CLUSTER_WIDE, 'users/1');
    expect(await world.db.guard('users/1')).toEqual(guard);
    // The sweep will take that guard from under the new document.
    await world.db.removeGuard('users/1');
    await expectClusterConflict(await renaming(world.store, CLUSTER_WIDE, 'users/1', 'Bea'));
  });

  it('recreates an expired document under a fresh guard, and warns (AG-3, AG-36)', DOCUMENTED, async (world) => {
    await leaveExpiredGuard(world, 'users/1');
    await createUser(world.store, CLUSTER_WIDE, 'users/1');
    expect((await world.db.guard('users/1')).Value).toEqual({ Object: { Id: 'users/1' } });
    await renameUser(world.store, CLUSTER_WIDE, 'users/1', 'Bea');
    expect(world.warnings).toHaveLength(1);
  });

  it('records every divergence, but warns once for each case', DOCUMENTED, async (world) => {
    for (const round of [1, 2]) {
      await loseUpdate(world, `raced/${round}`);
      await removeGuard(world, `unguarded/${round}`);
      await renameUser(world.store, CLUSTER_WIDE, `unguarded/${round}`, 'Bea');
      await leaveExpiredGuard(world, `expired/${round}`);
      await createUser(world.store, CLUSTER_WIDE, `expired/${round}`);
    }
    expect(world.reference.divergences).toHaveLength(6);
    expect(world.warnings).toEqual(['raced/1', 'unguarded/1', 'expired/1'].map((id) => expect.stringContaining(id)));
  });

  const onDivergence = jest.fn();
  it('calls onDivergence in place of the warning', { ...DOCUMENTED, server: { onDivergence } }, async (world) => {
    await loseUpdate(world, 'users/1');
    expect(onDivergence.mock.calls).toEqual([[world.reference.divergences[0]]]);
    expect(world.warnings).toEqual([]);
  });
};
