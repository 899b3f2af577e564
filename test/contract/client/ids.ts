import type { ClientTopic } from '../../support/clients.js';
import { OrderLine, User } from '../../support/models.js';
import { CLUSTER_WIDE, createUser, expectFailure, inSession, SINGLE_NODE } from '../../support/sessions.js';
import { entryOf } from '../../support/wire.js';

async function nextId(store, entity = new User()) {
  await store.openSession().store(entity);
  return entity.id;
}

export const ids: ClientTopic = (it) => {
  it('assigns a HiLo id at store, before any save (ID-11, ID-16)', async ({ store, db }) => {
    const made = [await nextId(store), await nextId(store), await nextId(store, new OrderLine())];
    const { tag } = entryOf(await db.vector('Raven/Hilo/users'), 'node');
    expect(made).toEqual([`users/1-${tag}`, `users/2-${tag}`, `OrderLines/1-${tag}`]);
    expect(await db.ids()).toEqual(['Raven/Hilo/OrderLines', 'Raven/Hilo/users']);
  });

  it('never repeats an id, across ranges, stores and parallel calls (ID-12, ID-13)', async ({ store, openStore }) => {
    const stores = [store, openStore()];
    const made = await Promise.all(Array.from({ length: 150 }, (_, n) => nextId(stores[n % 2])));
    expect(new Set(made).size).toBe(150);
  });

  it('gives back unused ids when the store is disposed (ID-15)', async ({ store, openStore, closeStore }) => {
    await nextId(store);
    await closeStore(store);
    expect(await nextId(openStore())).toMatch(/^users\/2-/);
  });

  it('keeps the id that an entity already has', async ({ store, db }) => {
    await inSession(store, SINGLE_NODE, (session) => session.store(Object.assign(new User(), { id: 'people/ann' })));
    expect(await db.ids()).toEqual(['people/ann']);
  });

  it('learns server-made ids from the save, and tracks the entities under them (ID-6, ID-7)', async ({ store, db }) => {
    const session = store.openSession();
    const users = [new User(), new User(), new User()];
    for (const [n, id] of ['users|', 'users/', 'users|'].entries()) await session.store(users[n], id);
    await session.saveChanges();
    const made = users.map((user) => user.id);
    expect(made).toEqual(['users/1', expect.stringMatching(/^users\/\d{19}-[A-Z]+$/), 'users/2']);
    expect(await session.load(made[1], User)).toBe(users[1]);
    users[0].name = 'Bea';
    await session.saveChanges();
    expect(await db.ids()).toEqual(made.sort());
    expect(await db.document('users/1')).toMatchObject({ name: 'Bea' });
  });

  it('takes HiLo ids in a cluster-wide session, but no server-made ones (CT-11)', async ({ store, db }) => {
    const user = new User();
    await inSession(store, CLUSTER_WIDE, (session) => session.store(user));
    for (const id of ['users/', 'users|']) {
      const error = await expectFailure(createUser(store, CLUSTER_WIDE, id), 'RavenException');
      expect(error.message).toContain('cannot end with');
    }
    expect(await db.keys()).toEqual([`rvn-atomic/${user.id.toLowerCase()}`]);
  });
};
