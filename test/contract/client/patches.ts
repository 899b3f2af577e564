import type { ClientTopic } from '../../support/clients.js';
import { User } from '../../support/models.js';
import { seedPeople } from '../../support/people.js';
import { CLUSTER_WIDE, createUser, expectFailure, inSession, renaming, SINGLE_NODE } from '../../support/sessions.js';

const OFFICIAL = { client: 'official' } as const;

async function patchUnderGuardedSave(store) {
  await createUser(store, CLUSTER_WIDE, 'users/1');
  const session = await renaming(store, CLUSTER_WIDE, 'users/1', 'guarded');
  await inSession(store, SINGLE_NODE, ({ advanced }) => advanced.increment('users/1', 'visits', 1));
  return session;
}

export const patches: ClientTopic = (it) => {
  it('sets, increments and edits lists without a load, in one request (DOC-50, DOC-51, DOC-53)', async (world) => {
    const { store, db } = world;
    await seedPeople(db);
    const session = store.openSession();
    const { advanced } = session;
    advanced.patch('users/ann', 'address.city', '"; throw 1; //');
    advanced.patch('users/ann', 'boss', { name: 'Di', Floors: [1] });
    advanced.increment('users/ann', 'age', -2);
    advanced.increment('users/ann', 'visits', 1.5);
    advanced.patchArray('users/ann', 'tags', (tags) => tags.push('oat', 'rye').removeAt(0));
    advanced.patch('users/absent', 'age', 1);
    await session.saveChanges();
    expect(advanced.numberOfRequests).toBe(1);
    expect(await db.document('users/ann')).toMatchObject({
      name: 'Ann',
      address: { city: '"; throw 1; //' },
      boss: { name: 'Di', Floors: [1] },
      age: 28,
      visits: 1.5,
      tags: ['jam', 'oat', 'rye'],
    });
    expect(await db.document('users/absent')).toBeNull();
  });

  it('refreshes an entity that the session holds (DOC-50, DOC-52)', async ({ store, db }) => {
    await createUser(store, SINGLE_NODE, 'users/1');
    const session = store.openSession();
    const user = await session.load('users/1', User);
    session.advanced.patch(user, 'name', 'Bea');
    await session.saveChanges();
    expect([user.name, session.advanced.getChangeVectorFor(user)]).toEqual(['Bea', await db.vector('users/1')]);
  });

  it('counts every one of concurrent increments (DOC-51)', async ({ store, db }) => {
    await db.write('counter');
    const increment = (amount) =>
      inSession(store, SINGLE_NODE, ({ advanced }) => advanced.increment('counter', 'n', amount));
    await Promise.all([1, 10, 100].map(increment));
    expect((await db.document('counter')).n).toBe(111);
  });

  it('is overwritten by a guarded session that loaded earlier (AG-27)', { rules: 'server' }, async ({ store, db }) => {
    await (await patchUnderGuardedSave(store)).saveChanges();
    expect(await db.document('users/1')).not.toHaveProperty('visits');
  });

  it('fails a guarded session that loaded earlier (AG-27)', { rules: 'documented' }, async ({ store, db }) => {
    await expectFailure((await patchUnderGuardedSave(store)).saveChanges(), /ConcurrencyException$/);
    expect(await db.document('users/1')).toMatchObject({ name: 'Ann', visits: 1 });
  });

  it('adds a document or patches it, and edits a map (DOC-51, DOC-53)', OFFICIAL, async ({ store, db }) => {
    const save = (work) => inSession(store, SINGLE_NODE, ({ advanced }) => work(advanced));
    const fresh = () => Object.assign(new User('Ann'), { visits: 1, tags: [], prefs: { old: 1 } });
    for (const amount of [100, 2])
      await save((advanced) => advanced.addOrIncrement('users/1', fresh(), 'visits', amount));
    await save((advanced) => advanced.addOrPatch('users/1', fresh(), 'name', 'Bea'));
    await save((advanced) => advanced.addOrPatchArray('users/1', fresh(), 'tags', (tags) => tags.push('tea')));
    await save((advanced) =>
      advanced.patchObject('users/1', 'prefs', (prefs) => prefs.set('dark', true).remove('old')),
    );
    const { '@metadata': metadata, ...content } = await db.document('users/1');
    expect(content).toEqual({ name: 'Bea', visits: 3, tags: ['tea'], prefs: { dark: true } });
    expect(metadata['@collection']).toBe('Users');
  });

  it('reports each outcome of a PatchOperation (DOC-54 to DOC-56)', OFFICIAL, async ({ store, db, sdk }) => {
    const old = await db.write('a');
    const rename = Object.assign(sdk.PatchRequest.forScript('this.name = args.Name;'), { values: { Name: 'Bea' } });
    const send = (id, vector, ...rest) => store.operations.send(new sdk.PatchOperation(id, vector, rename, ...rest));
    expect(await send('a', old)).toMatchObject({ status: 'Patched', document: { name: 'Bea' } });
    expect((await send('a', null)).status).toBe('NotModified');
    await expectFailure(send('a', old), 'ConcurrencyException');
    expect((await send('b', null)).status).toBe('DocumentDoesNotExist');
    expect(await send('b', null, rename)).toMatchObject({ status: 'Created', document: { name: 'Bea' } });
  });
};
