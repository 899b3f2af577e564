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
import { EMPTY, guardViolation } from '../../support/wire.js';

export const guards: ClientTopic = (it) => {
  it('creates a guard for each document that has none (AG-1, AG-9, CT-20)', async ({ store, db }) => {
    await createUser(store, SINGLE_NODE, 'users/old');
    const session = await renaming(store, CLUSTER_WIDE, 'users/old', 'Bea');
    await session.store(new User(), 'users/new');
    await session.saveChanges();
    for (const id of ['users/old', 'users/new']) {
      const vector = session.advanced.getChangeVectorFor(await session.load(id, User));
      expect(vector).toMatch(new RegExp(`^RAFT:\\d+-\\S{22},TRXN:${(await db.guard(id)).Index}-\\S{22}$`));
    }
  });

  it('raises the index with each change, and only then (AG-11)', async ({ store, db }) => {
    await createUser(store, CLUSTER_WIDE, 'users/1');
    const created = (await db.guard('users/1')).Index;
    await renameUser(store, CLUSTER_WIDE, 'users/1', 'Ann');
    expect((await db.guard('users/1')).Index).toBe(created);
    await renameUser(store, CLUSTER_WIDE, 'users/1', 'Bea');
    expect((await db.guard('users/1')).Index).toBeGreaterThan(created);
  });

  it('keeps guards to one database (CX-1)', async ({ store, db, createDatabase }) => {
    const other = await createDatabase();
    await createUser(store, CLUSTER_WIDE, 'users/1');
    expect(await other.keys()).toEqual([]);
    await createUser(store, { ...CLUSTER_WIDE, database: other.name }, 'users/1');
    expect((await other.guard('users/1')).Index).toBeGreaterThan((await db.guard('users/1')).Index);
  });

  it('fails the second of two racing sessions whole (AG-12, CT-15)', async ({ store, db }) => {
    await createUser(store, CLUSTER_WIDE, 'users/1');
    await createUser(store, CLUSTER_WIDE, 'users/doomed');
    const index = await db.createItem('emails/old');
    const second = await renaming(store, CLUSTER_WIDE, 'users/1', 'second');
    await second.store(new User(), 'users/new');
    await second.delete(await second.load('users/doomed', User));
    second.advanced.clusterTransaction.createCompareExchangeValue('emails/new', 'users/new');
    second.advanced.clusterTransaction.deleteCompareExchangeValue('emails/old', index);
    await renameUser(store, CLUSTER_WIDE, 'users/1', 'first');
    const before = await db.contents();
    await expectClusterConflict(second);
    expect(await db.contents()).toEqual(before);
  });

  it('lets exactly one of many simultaneous saves through (AG-10, AG-12)', async ({ store, db }) => {
    const names = ['a', 'b', 'c', 'd'];
    const winners = async (saves) => {
      const outcomes = await Promise.allSettled(saves);
      return names.filter((_, n) => outcomes[n].status === 'fulfilled');
    };
    const creators = await winners(names.map((name) => createUser(store, CLUSTER_WIDE, 'users/1', name)));
    expect(creators).toEqual([(await db.document('users/1')).name]);
    const sessions = await Promise.all(names.map((name) => renaming(store, CLUSTER_WIDE, 'users/1', `${name}!`)));
    const editors = await winners(sessions.map((session) => session.saveChanges()));
    expect(editors.map((name) => `${name}!`)).toEqual([(await db.document('users/1')).name]);
  });

  it('reports the violations on the error (CT-31, CT-35)', async ({ store, db, sdk, perClient }) => {
    await createUser(store, CLUSTER_WIDE, 'users/1');
    const loaded = (await db.guard('users/1')).Index;
    const session = await renaming(store, CLUSTER_WIDE, 'users/1', 'second');
    await renameUser(store, CLUSTER_WIDE, 'users/1', 'first');
    const current = (await db.guard('users/1')).Index;
    const error = await expectClusterConflict(session);
    expect(error.message).toContain("'rvn-atomic/users/1' index does not match");
    perClient({
      ravenkit() {
        expect(error).toBeInstanceOf(sdk.ConcurrencyException);
        const violation = { type: 'Document', id: 'rvn-atomic/users/1', expected: loaded, actual: current };
        expect(error.concurrencyViolations).toEqual([violation]);
      },
      // It leaves them unparsed.
      official: () =>
        expect(JSON.parse(error.json).ConcurrencyViolations).toEqual([guardViolation('users/1', loaded, current)]),
    })();
  });

  it('does not protect what was only read (AG-31)', async ({ store, db }) => {
    await createUser(store, CLUSTER_WIDE, 'users/1', 'on call');
    await createUser(store, CLUSTER_WIDE, 'users/2', 'on call');
    const first = await renaming(store, CLUSTER_WIDE, 'users/1', 'away');
    const second = await renaming(store, CLUSTER_WIDE, 'users/2', 'away');
    await first.load('users/2', User);
    await second.load('users/1', User);
    await first.saveChanges();
    await second.saveChanges();
    expect((await db.contents()).documents.map((user) => user.name)).toEqual(['away', 'away']);
  });

  it('turns guards off for a session (CT-2, CT-22)', async ({ store, db }) => {
    await createUser(store, GUARDS_OFF, 'users/1');
    const slow = await renaming(store, GUARDS_OFF, 'users/1', 'slow');
    await renameUser(store, GUARDS_OFF, 'users/1', 'quick');
    await slow.saveChanges();
    expect(await db.vector('users/1')).toMatch(/^RAFT:3-\S{22}$/);
    expect(await db.keys()).toEqual([]);
  });

  it('turns guards off by convention, unless a session says otherwise (CT-2)', async ({ openStore, db, perClient }) => {
    const store = openStore({ disableAtomicDocumentWritesInClusterWideTransaction: true });
    await createUser(store, CLUSTER_WIDE, 'inherits');
    await createUser(store, { ...GUARDS_OFF, disableAtomicDocumentWritesInClusterWideTransaction: false }, 'overrides');
    // The official client ignores this convention in any session that is opened with options.
    expect(await db.keys()).toEqual(
      perClient({ ravenkit: ['rvn-atomic/overrides'], official: ['rvn-atomic/inherits', 'rvn-atomic/overrides'] }),
    );
  });

  it('is still protected by hand-managed items with guards off (CT-15)', async ({ store, db }) => {
    await createUser(store, GUARDS_OFF, 'users/1');
    await db.createItem('versions/users/1', 'Ann');
    const edit = async (name) => {
      const session = await renaming(store, GUARDS_OFF, 'users/1', name);
      (await session.advanced.clusterTransaction.getCompareExchangeValue('versions/users/1')).value = name;
      return session;
    };
    const [first, second] = [await edit('first'), await edit('second')];
    await first.saveChanges();
    await expectClusterConflict(second);
    expect(await db.document('users/1')).toMatchObject({ name: 'first' });
  });

  it('removes the guard in a cluster-wide delete, by entity or by id (AG-14, AG-15)', async ({ store, db }) => {
    await createUser(store, CLUSTER_WIDE, 'users/1');
    await deleteUser(store, CLUSTER_WIDE, 'users/1');
    expect(await db.contents()).toEqual(EMPTY);
    await createUser(store, CLUSTER_WIDE, 'users/1');
    await inSession(store, CLUSTER_WIDE, (session) => session.delete('users/1'));
    expect(await db.contents()).toEqual(EMPTY);
  });

  it('fails a delete of an older version, by entity or by loaded id (AG-12)', async ({ store }) => {
    await createUser(store, CLUSTER_WIDE, 'users/1');
    const [byEntity, byId] = [store.openSession(CLUSTER_WIDE), store.openSession(CLUSTER_WIDE)];
    await byEntity.delete(await byEntity.load('users/1', User));
    await byId.delete((await byId.load('users/1', User)).id);
    await renameUser(store, CLUSTER_WIDE, 'users/1', 'Bea');
    await expectClusterConflict(byEntity);
    await expectClusterConflict(byId);
  });

  it('stores an id again after a single-node delete only if it was loaded first (AG-34, CT-40)', async (world) => {
    const { store, db, perClient } = world;
    await createUser(store, CLUSTER_WIDE, 'users/1');
    const guard = await db.guard('users/1');
    await deleteUser(store, SINGLE_NODE, 'users/1');
    expect(await db.guard('users/1')).toEqual(guard);
    const error = await expectFailure(
      createUser(store, CLUSTER_WIDE, 'users/1'),
      'ClusterTransactionConcurrencyException',
    );
    // The official client passes on the server's words, which need not name the remedy.
    expect(error.message).toMatch(perClient({ ravenkit: /\bload/i, official: /rvn-atomic\/users\/1/ }));
    await inSession(store, CLUSTER_WIDE, async (session) => {
      expect(await session.load('users/1', User)).toBeNull();
      await session.store(new User(), 'users/1');
    });
    expect((await db.guard('users/1')).Index).toBeGreaterThan(guard.Index);
  });

  it('matches a left-over guard to an id in another case (CT-40)', async ({ store, db, perClient }) => {
    await createUser(store, CLUSTER_WIDE, 'users/ann');
    await db.remove('users/ann');
    const session = store.openSession(CLUSTER_WIDE);
    await session.load('users/ann', User);
    await session.store(new User(), 'Users/Ann');
    // The official client's match is case-sensitive.
    await perClient({ ravenkit: () => session.saveChanges(), official: () => expectClusterConflict(session) })();
    expect(await db.ids()).toEqual(perClient({ ravenkit: ['Users/Ann'], official: [] }));
  });

  it('saves a refreshed document whose vector has lost its TRXN entry (CT-42, CT-45)', async ({
    store,
    db,
    perClient,
  }) => {
    await createUser(store, CLUSTER_WIDE, 'users/1');
    const session = store.openSession(CLUSTER_WIDE);
    const user = await session.load('users/1', User);
    await renameUser(store, GUARDS_OFF, 'users/1', 'Bea');
    await session.advanced.refresh(user);
    user.name = 'Cy';
    // The official client refreshes without txMode.
    await perClient({ ravenkit: () => session.saveChanges(), official: () => expectClusterConflict(session) })();
    expect((await db.document('users/1')).name).toBe(perClient({ ravenkit: 'Cy', official: 'Bea' }));
  });

  it('fails an open session whose guard was changed or removed (AG-12, AG-13, AG-24)', async ({ store, db, sdk }) => {
    const tamperings = {
      'users/changed': (key, index) => new sdk.PutCompareExchangeValueOperation(key, 'changed', index),
      'users/removed': (key, index) => new sdk.DeleteCompareExchangeValueOperation(key, index),
    };
    for (const [id, tamper] of Object.entries(tamperings)) {
      await createUser(store, CLUSTER_WIDE, id);
      const clusterWide = await renaming(store, CLUSTER_WIDE, id, 'Bea');
      const singleNode = await renaming(store, SINGLE_NODE, id, 'Bea');
      const guard = await store.operations.send(new sdk.GetCompareExchangeValueOperation(`rvn-atomic/${id}`));
      expect((await store.operations.send(tamper(guard.key, guard.index))).successful).toBe(true);
      await expectClusterConflict(clusterWide);
      await expectConflict(singleNode);
      expect(await db.document(id)).toMatchObject({ name: 'Ann' });
    }
  });

  it('lets cluster-wide and single-node writes alternate (AG-4, AG-18)', async ({ store, db }) => {
    await createUser(store, SINGLE_NODE, 'users/1');
    for (const round of [1, 2]) {
      await renameUser(store, CLUSTER_WIDE, 'users/1', `cluster-wide ${round}`);
      const guard = await db.guard('users/1');
      await renameUser(store, SINGLE_NODE, 'users/1', `single-node ${round}`);
      expect(await db.guard('users/1')).toEqual(guard);
    }
    expect(await db.document('users/1')).toMatchObject({ name: 'single-node 2' });
  });

  it('fails a single-node session that loaded before a guarded change (AG-24)', async ({ store }) => {
    await createUser(store, CLUSTER_WIDE, 'users/1');
    const session = await renaming(store, SINGLE_NODE, 'users/1', 'slow');
    await renameUser(store, CLUSTER_WIDE, 'users/1', 'quick');
    await expectConflict(session);
  });
};
