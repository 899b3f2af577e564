import type { ClientTopic } from '../../support/clients.js';
import { Company, User } from '../../support/models.js';
import { CLUSTER_WIDE, createUser, expectFailure, inSession, renameUser, SINGLE_NODE } from '../../support/sessions.js';
import { put } from '../../support/wire.js';

export const sessions: ClientTopic = (it) => {
  it('stores an entity in the collection of its class, and loads it back (DOC-44, DOC-45)', async ({ store, db }) => {
    await inSession(store, SINGLE_NODE, (session) => session.store(new Company(), 'firms/1'));
    expect(await db.document('firms/1')).toEqual({
      ...new Company(),
      '@metadata': expect.objectContaining({ '@collection': 'Companies', 'Raven-Node-Type': 'Company' }),
    });
    const company = await store.openSession().load('firms/1', Company);
    expect(company).toBeInstanceOf(Company);
    expect(company).toMatchObject({ id: 'firms/1', ...new Company() });
  });

  for (const mode of [SINGLE_NODE, CLUSTER_WIDE]) {
    const where = `in a ${mode.transactionMode} session`;

    it(`loads many by id, with null for missing ones, ${where} (DOC-1, DOC-2, CT-38)`, async ({ store, db }) => {
      await db.batch([put('users/1', { name: 'Ann' }), put('users/3', { name: 'Cy' })]);
      const session = store.openSession(mode);
      expect(await session.load(['users/3', 'users/2', 'users/1'], User)).toEqual({
        'users/1': expect.objectContaining({ id: 'users/1', name: 'Ann' }),
        'users/2': null,
        'users/3': expect.objectContaining({ id: 'users/3', name: 'Cy' }),
      });
      expect(session.advanced.numberOfRequests).toBe(1);
      expect(await session.load('users/4', User)).toBeNull();
    });

    it(`saves puts and deletes in one request, and can save again, ${where}`, async ({ store, db }) => {
      for (const id of ['users/1', 'users/2', 'users/3']) await createUser(store, mode, id);
      const session = store.openSession(mode);
      const { 'users/1': changed, 'users/2': removed } = await session.load(['users/1', 'users/2'], User);
      changed.name = 'Bea';
      await session.delete(removed);
      await session.delete('users/3');
      await session.store(new User(), 'users/4');
      expect(await db.ids()).toEqual(['users/1', 'users/2', 'users/3']);
      await session.saveChanges();
      expect(session.advanced.numberOfRequests).toBe(2);
      changed.name += ' again';
      await session.saveChanges();
      expect(await db.ids()).toEqual(['users/1', 'users/4']);
      expect(await db.document('users/1')).toMatchObject({ name: 'Bea again' });
    });

    it(`sends nothing when nothing has changed, ${where} (DOC-25)`, async ({ store }) => {
      const writer = store.openSession(mode);
      await writer.store(new Company(), 'companies/1');
      await writer.saveChanges();
      await writer.saveChanges();
      const reader = store.openSession(mode);
      (await reader.load('companies/1', Company)).address = { city: 'Hadera' };
      await reader.saveChanges();
      expect([writer.advanced.numberOfRequests, reader.advanced.numberOfRequests]).toEqual([1, 1]);
    });
  }

  it('loads more ids than fit in a URL (DOC-3)', async ({ store, db }) => {
    const ids = Array.from({ length: 60 }, (_, n) => `users/${'x'.repeat(300)}${n}`);
    await db.batch(ids.map((id) => put(id, { name: id })));
    const users = await store.openSession().load(ids, User);
    expect(ids.map((id) => users[id].name)).toEqual(ids);
  });

  it('keeps an id intact, whatever it holds', async ({ store, db }) => {
    const id = `users/a b&id=c+d%20#?"é😀`;
    await createUser(store, CLUSTER_WIDE, id);
    await renameUser(store, CLUSTER_WIDE, id, 'Bea');
    expect(await store.openSession().advanced.exists(id)).toBe(true);
    expect(await db.ids()).toEqual([id]);
  });

  it('gives one instance for an id in any case, and asks only once (ID-1)', async ({ store }) => {
    await createUser(store, SINGLE_NODE, 'Users/Ann');
    const session = store.openSession();
    const user = await session.load('users/ann', User);
    expect(await session.load('USERS/ANN', User)).toBe(user);
    expect(user.id).toBe('Users/Ann');
    await session.load('users/nobody', User);
    await session.load('users/nobody', User);
    expect(session.advanced.numberOfRequests).toBe(2);
    expect(await store.openSession().load('users/ann', User)).not.toBe(user);
  });

  it('sees its own unsaved stores and deletes', async ({ store }) => {
    await createUser(store, SINGLE_NODE, 'users/1');
    const session = store.openSession();
    const user = new User();
    await session.store(user, 'users/2');
    await session.delete('users/1');
    expect(await session.load('users/2', User)).toBe(user);
    expect(await session.load('users/1', User)).toBeNull();
    expect(session.advanced.numberOfRequests).toBe(0);
  });

  it('notices changes deep inside an entity', async ({ store, db }) => {
    const session = store.openSession();
    const company = new Company();
    await session.store(company, 'companies/1');
    await session.saveChanges();
    company.address.city = 'Torun';
    await session.saveChanges();
    expect(await db.document('companies/1')).toMatchObject({ address: { city: 'Torun' } });
    company.tags.push('second');
    await session.saveChanges();
    expect(await db.document('companies/1')).toMatchObject({ tags: ['first', 'second'] });
  });

  it('refuses a second object for one id, and the delete of an unknown one', async ({ store }) => {
    const session = store.openSession();
    await session.store(new User(), 'users/1');
    await expectFailure(() => session.store(new User(), 'USERS/1'), 'NonUniqueObjectException');
    await expectFailure(() => session.delete(new User()), 'InvalidOperationException');
  });

  it('takes the collection of a plain object from the conventions', async ({ openStore, db }) => {
    const store = openStore({ findCollectionNameForObjectLiteral: (entity) => entity.kind });
    await inSession(store, SINGLE_NODE, (session) => session.store({ kind: 'Notes' }, 'notes/1'));
    expect((await db.document('notes/1'))['@metadata']['@collection']).toBe('Notes');
    expect(await store.openSession().load('notes/1')).toMatchObject({ id: 'notes/1', kind: 'Notes' });
  });
};
