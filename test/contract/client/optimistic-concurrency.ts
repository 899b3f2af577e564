import type { ClientTopic } from '../../support/clients.js';
import { User } from '../../support/models.js';
import {
  CLUSTER_WIDE,
  createUser,
  expectConflict,
  expectFailure,
  inSession,
  renameUser,
  renaming,
  SINGLE_NODE,
} from '../../support/sessions.js';

const WRITES = { optimisticConcurrencyMode: 'Writes' } as const;
const WRITES_AND_READS = { optimisticConcurrencyMode: 'WritesAndReads' } as const;

const WAYS_TO_TURN_IT_ON = {
  'the store, by flag': ({ openStore }) => openStore({ useOptimisticConcurrency: true }).openSession(),
  'the store, by mode': ({ openStore }) => openStore(WRITES).openSession(),
  'a session, by option': ({ store }) => store.openSession(WRITES),
  'a session, by flag': ({ store }) => {
    const session = store.openSession();
    session.advanced.useOptimisticConcurrency = true;
    return session;
  },
};

/** Whether the save went through. Any failure but a conflict fails the test. */
async function saves(session) {
  return session.saveChanges().then(
    () => true,
    (error) => expectFailure(Promise.reject(error), 'ConcurrencyException').then(() => false),
  );
}

export const optimisticConcurrency: ClientTopic = (it) => {
  it('lets the last write win by default (DOC-26, DOC-32)', async ({ store, db }) => {
    await createUser(store, SINGLE_NODE, 'users/1');
    const slow = await renaming(store, undefined, 'users/1', 'slow');
    await renameUser(store, undefined, 'users/1', 'quick');
    await slow.saveChanges();
    expect(await db.document('users/1')).toMatchObject({ name: 'slow' });
  });

  for (const [scope, open] of Object.entries(WAYS_TO_TURN_IT_ON)) {
    it(`fails a stale save whole when it is on for ${scope} (DOC-28, DOC-32)`, async (world) => {
      const { store, db } = world;
      await createUser(store, SINGLE_NODE, 'users/1');
      const session = open(world);
      await session.store(new User(), 'users/2');
      (await session.load('users/1', User)).name = 'slow';
      await renameUser(store, SINGLE_NODE, 'users/1', 'quick');
      const before = await db.contents();
      await expectConflict(session);
      expect(await db.contents()).toEqual(before);
    });
  }

  it('follows its own saves, and can be turned off for a session', async ({ openStore }) => {
    const store = openStore(WRITES);
    const session = store.openSession();
    const user = new User();
    await session.store(user, 'users/1');
    await session.saveChanges();
    const unchecked = await renaming(store, { optimisticConcurrencyMode: 'None' }, 'users/1', 'Cy');
    user.name = 'Bea';
    expect([await saves(session), await saves(unchecked)]).toEqual([true, true]);
  });

  it('checks new and deleted entities, but not a delete of an unloaded id (DOC-27, DOC-30, DOC-32)', async ({
    store,
  }) => {
    await createUser(store, SINGLE_NODE, 'users/1');
    const [creator, remover, blindRemover] = [WRITES, WRITES, WRITES].map((options) => store.openSession(options));
    await creator.store(new User(), 'users/1');
    await remover.delete(await remover.load('users/1', User));
    await blindRemover.delete('users/1');
    await renameUser(store, SINGLE_NODE, 'users/1', 'Bea');
    expect([await saves(creator), await saves(remover), await saves(blindRemover)]).toEqual([false, false, true]);
  });

  it("checks one document that is stored with '' or a vector (DOC-27, DOC-28)", async ({ store, db }) => {
    const storesWith = async (changeVector) => {
      const session = store.openSession();
      await session.store(new User(), 'users/1', { changeVector });
      return saves(session);
    };
    expect([await storesWith(''), await storesWith('')]).toEqual([true, false]);
    const vector = await db.vector('users/1');
    expect([await storesWith(vector), await storesWith(vector)]).toEqual([true, false]);
  });

  it('leaves one document unchecked that is stored with null (DOC-26)', async ({ store, db }) => {
    await createUser(store, SINGLE_NODE, 'users/1');
    await inSession(store, WRITES, (session) => session.store(new User('Bea'), 'users/1', { changeVector: null }));
    expect(await db.document('users/1')).toMatchObject({ name: 'Bea' });
  });

  it('checks a delete by id that is given a vector (DOC-30)', async ({ store, db }) => {
    const stale = await db.write('users/1');
    const current = await db.write('users/1');
    await expectFailure(
      inSession(store, SINGLE_NODE, (session) => session.delete('users/1', stale)),
      'ConcurrencyException',
    );
    await inSession(store, SINGLE_NODE, (session) => session.delete('users/1', current));
    expect(await db.ids()).toEqual([]);
  });

  it('covers what was only read in WritesAndReads, and not in Writes (DOC-33, DOC-34, DOC-35)', async ({ store }) => {
    await createUser(store, SINGLE_NODE, 'users/read');
    const afterReading = async (options, id) => {
      const session = store.openSession(options);
      await session.load('users/read', User);
      if (id) await session.store(new User(), id);
      return session;
    };
    expect(await saves(await afterReading(WRITES_AND_READS, 'users/1'))).toBe(true);
    const writes = await afterReading(WRITES, 'users/2');
    const both = await afterReading(WRITES_AND_READS, 'users/3');
    const readOnly = await afterReading(WRITES_AND_READS, null);
    await renameUser(store, SINGLE_NODE, 'users/read', 'Bea');
    expect([await saves(writes), await saves(both), await saves(readOnly)]).toEqual([true, false, false]);
  });

  it('covers an id that was read as missing in WritesAndReads (DOC-34)', async ({ store, db, perClient }) => {
    const session = store.openSession(WRITES_AND_READS);
    await session.load('users/missing', User);
    await session.store(new User(), 'users/1');
    await db.write('users/missing');
    // The official client does not track missing ids.
    expect(await saves(session)).toBe(perClient({ ravenkit: false, official: true }));
  });

  it('puts the id and both vectors on the error (DOC-31, ERR-11)', async ({ store, db, perClient }) => {
    await createUser(store, SINGLE_NODE, 'users/1');
    const loaded = await db.vector('users/1');
    const session = await renaming(store, WRITES, 'users/1', 'slow');
    await renameUser(store, SINGLE_NODE, 'users/1', 'quick');
    const { id, expectedChangeVector, actualChangeVector, message } = await expectConflict(session);
    expect(message).toContain('Optimistic concurrency violation');
    // The official client discards them.
    expect([id, expectedChangeVector, actualChangeVector]).toEqual(
      perClient({
        ravenkit: ['users/1', loaded, await db.vector('users/1')],
        official: [undefined, undefined, undefined],
      }),
    );
  });

  it('is refused in a cluster-wide session, with the reason (CT-6, DOC-32)', async ({ store, db, perClient }) => {
    const vector = await db.write('other');
    const requests = [
      () => store.openSession({ ...CLUSTER_WIDE, ...WRITES }),
      () => store.openSession({ ...CLUSTER_WIDE, ...WRITES_AND_READS }),
      () => {
        const session = store.openSession(CLUSTER_WIDE);
        session.advanced.useOptimisticConcurrency = true;
        return session;
      },
      async () => {
        const session = store.openSession(CLUSTER_WIDE);
        await session.store(new User(), 'users/2', { changeVector: vector });
        return session;
      },
    ];
    for (const ask of requests) {
      const askAndSave = async () => {
        const session = await ask();
        await session.store(new User(), 'users/1');
        await session.saveChanges();
      };
      // The official client objects only at the save.
      const error = await expectFailure(
        perClient({ ravenkit: ask, official: askAndSave }),
        'InvalidOperationException',
      );
      expect(error.message).toMatch(/cluster/i);
    }
    expect(await db.ids()).toEqual(['other']);
  });

  it('is not inherited from the store by a cluster-wide session', async ({ openStore, db, perClient }) => {
    const outcome = await createUser(openStore(WRITES), CLUSTER_WIDE, 'users/1').catch((error) => error.name);
    // The official client inherits it, and so can never save.
    expect([outcome, await db.ids()]).toEqual(
      perClient({ ravenkit: [undefined, ['users/1']], official: ['InvalidOperationException', []] }),
    );
  });
};
