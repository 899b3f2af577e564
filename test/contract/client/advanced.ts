import type { ClientTopic } from '../../support/clients.js';
import { Company, User } from '../../support/models.js';
import { createUser, expectFailure, inSession, renameUser, SINGLE_NODE } from '../../support/sessions.js';
import { put } from '../../support/wire.js';

async function loadedAnn(store) {
  await createUser(store, SINGLE_NODE, 'users/1');
  const session = store.openSession();
  return { session, advanced: session.advanced, user: await session.load('users/1', User) };
}

export const advanced: ClientTopic = (it) => {
  it('tells whether a document exists, without loading it (DOC-13)', async ({ store, db }) => {
    await db.write('users/1');
    const session = store.openSession();
    expect([await session.advanced.exists('users/1'), await session.advanced.exists('users/2')]).toEqual([true, false]);
    expect(session.advanced.isLoaded('users/1')).toBe(false);
    await session.delete('users/1');
    expect(await session.advanced.exists('users/1')).toBe(false);
  });

  it('refreshes an entity in place, dropping unsaved changes', async ({ store, db }) => {
    const { session, advanced, user } = await loadedAnn(store);
    await renameUser(store, SINGLE_NODE, 'users/1', 'Bea');
    user.name = 'unsaved';
    await advanced.refresh(user);
    expect(user.name).toBe('Bea');
    expect(advanced.getChangeVectorFor(user)).toBe(await db.vector('users/1'));
    expect(advanced.hasChanges()).toBe(false);
    expect(await session.load('users/1', User)).toBe(user);
  });

  it('refuses to refresh a deleted document', async ({ store, db, perClient }) => {
    const { advanced, user } = await loadedAnn(store);
    await db.remove('users/1');
    // The official client trips over the 404 before it reaches its own check.
    await expectFailure(
      advanced.refresh(user),
      perClient({ ravenkit: 'InvalidOperationException', official: 'TypeError' }),
    );
  });

  it('forgets an evicted entity and its changes', async ({ store, db }) => {
    const { session, advanced, user } = await loadedAnn(store);
    user.name = 'unsaved';
    expect(advanced.isLoaded('users/1')).toBe(true);
    advanced.evict(user);
    expect(advanced.isLoaded('users/1')).toBe(false);
    await session.saveChanges();
    expect(await db.document('users/1')).toMatchObject({ name: 'Ann' });
    expect(await session.load('users/1', User)).not.toBe(user);
  });

  it('forgets every entity and pending change on clear', async ({ store, db }) => {
    await db.write('users/2');
    const { session, advanced, user } = await loadedAnn(store);
    const before = await db.contents();
    user.name = 'unsaved';
    await session.delete('users/2');
    await session.store(new User(), 'users/3');
    advanced.clear();
    await session.saveChanges();
    expect(await db.contents()).toEqual(before);
    expect([advanced.isLoaded('users/1'), advanced.getDocumentId(user)]).toEqual([false, null]);
  });

  it('tells whether it, or one entity, has changes', async ({ store }) => {
    const { session, advanced, user } = await loadedAnn(store);
    const state = () => [advanced.hasChanges(), advanced.hasChanged(user)];
    expect(state()).toEqual([false, false]);
    user.name = 'Bea';
    expect(state()).toEqual([true, true]);
    await session.saveChanges();
    expect(state()).toEqual([false, false]);
    await session.store(new User(), 'users/2');
    expect(state()).toEqual([true, false]);
  });

  it('lists what changed, by document and field', async ({ store }) => {
    await inSession(store, SINGLE_NODE, (session) => session.store(new Company(), 'companies/1'));
    const { session, advanced, user } = await loadedAnn(store);
    const company = await session.load('companies/1', Company);
    expect(advanced.whatChanged()).toEqual({});
    company.address.city = 'Torun';
    company.tags.push('second');
    company.founded = 2008;
    await session.delete(user);
    await session.store(new User(), 'users/2');
    expect(advanced.whatChanged()).toMatchObject({
      'companies/1': [
        {
          change: 'FieldChanged',
          fieldPath: 'address',
          fieldName: 'city',
          fieldOldValue: 'Hadera',
          fieldNewValue: 'Torun',
        },
        { change: 'ArrayValueAdded', fieldName: 'tags', fieldNewValue: 'second' },
        { change: 'NewField', fieldName: 'founded', fieldNewValue: 2008 },
      ],
      'users/1': [{ change: 'DocumentDeleted' }],
      'users/2': [{ change: 'DocumentAdded' }],
    });
  });

  it('shows metadata, and saves a change to it alone (DOC-42, DOC-44)', async ({ store, db }) => {
    const { session, advanced, user } = await loadedAnn(store);
    const metadata = advanced.getMetadataFor(user);
    expect({ ...metadata }).toMatchObject((await db.document('users/1'))['@metadata']);
    metadata.Reviewer = 'Bea';
    await session.saveChanges();
    expect(await db.document('users/1')).toMatchObject({ name: 'Ann', '@metadata': { Reviewer: 'Bea' } });
    await renameUser(store, SINGLE_NODE, 'users/1', 'Cy');
    expect(await db.document('users/1')).toMatchObject({ name: 'Cy', '@metadata': { Reviewer: 'Bea' } });
  });

  it("knows an entity's id, and its vector once it is saved", async ({ store, db }) => {
    const session = store.openSession();
    const user = new User();
    expect(session.advanced.getDocumentId(user)).toBeNull();
    await session.store(user, 'users/1');
    expect([session.advanced.getDocumentId(user), session.advanced.getChangeVectorFor(user)]).toEqual([
      'users/1',
      null,
    ]);
    await session.saveChanges();
    expect(session.advanced.getChangeVectorFor(user)).toBe(await db.vector('users/1'));
  });

  it('loads by prefix, filtered and 25 to a page (DOC-8, DOC-9, DOC-10)', async ({ store, db }) => {
    await db.batch([put('other'), ...Array.from({ length: 30 }, (_, n) => put(`u/${10 + n}`))]);
    const session = store.openSession();
    const ids = async (options) => (await session.advanced.loadStartingWith('u/', options)).map((user) => user.id);
    expect(await ids({})).toHaveLength(25);
    expect(await ids({ start: 1, pageSize: 2 })).toEqual(['u/11', 'u/12']);
    expect(await ids({ matches: '?5|?6', exclude: '2*', startAfter: 'u/15' })).toEqual(['u/16', 'u/35', 'u/36']);
  });

  it('tracks what it loads by prefix', async ({ store, db }) => {
    await createUser(store, SINGLE_NODE, 'users/2');
    const { session, advanced, user } = await loadedAnn(store);
    const [first, second] = await advanced.loadStartingWith('users/', { documentType: User });
    expect(first).toBe(user);
    expect(second).toBeInstanceOf(User);
    second.name = 'Bea';
    await session.saveChanges();
    expect(await db.document('users/2')).toMatchObject({ name: 'Bea' });
  });

  it('limits the requests of a session, to 30 unless told otherwise', async ({ store, openStore }) => {
    expect(store.openSession().advanced.maxNumberOfRequestsPerSession).toBe(30);
    const session = openStore({ maxNumberOfRequestsPerSession: 2 }).openSession();
    await session.load('users/1');
    await session.load('users/2');
    expect(session.advanced.numberOfRequests).toBe(2);
    expect((await expectFailure(session.load('users/3'), 'InvalidOperationException')).message).toMatch(/\b2\b/);
    session.advanced.maxNumberOfRequestsPerSession = 10;
    expect(await session.load('users/4')).toBeNull();
  });
};
