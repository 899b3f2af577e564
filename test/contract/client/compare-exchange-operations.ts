import type { ClientTopic } from '../../support/clients.js';
import { User } from '../../support/models.js';
import { CLUSTER_WIDE, createUser, expectClusterConflict, expectFailure } from '../../support/sessions.js';
import { FAR_AHEAD, putItem } from '../../support/wire.js';

function operations({ store, sdk }) {
  const send = (operation) => store.operations.send(operation);
  return {
    set: (...args) => send(new sdk.PutCompareExchangeValueOperation(...args)),
    get: (...args) => send(new sdk.GetCompareExchangeValueOperation(...args)),
    getMany: (options) => send(new sdk.GetCompareExchangeValuesOperation(options)),
    remove: (...args) => send(new sdk.DeleteCompareExchangeValueOperation(...args)),
  };
}

export const compareExchangeOperations: ClientTopic = (it) => {
  it('creates, reads, replaces and deletes an item (CX-6, CX-7, CX-16, CX-17, CX-21)', async (world) => {
    const { set, get, remove } = operations(world);
    const key = 'emails/ann+1@example.test';
    const created = await set(key, 'users/1', 0);
    expect(created).toEqual({ successful: true, value: 'users/1', index: (await world.db.item(key)).Index });
    expect(await get(key)).toMatchObject({ key, value: 'users/1', index: created.index });
    const replaced = await set(key, 'users/2', created.index);
    expect(replaced.index).toBeGreaterThan(created.index);
    expect(await remove(key, replaced.index)).toMatchObject({ successful: true, value: 'users/2' });
    // The official client does not turn this 404 into null.
    expect(await get(key)).toBe(world.perClient({ ravenkit: null, official: undefined }));
  });

  it('returns the current value and index when it fails (CX-18, CX-19, CX-22)', async (world) => {
    const { set, remove } = operations(world);
    const { index } = await set('key', { owner: 'Ann' }, 0);
    const current = { successful: false, value: { owner: 'Ann' }, index };
    for (const wrong of [0, index + 1]) {
      expect(await set('key', { owner: 'Bea' }, wrong)).toEqual(current);
      expect(await remove('key', wrong)).toEqual(current);
    }
  });

  it('fails on an absent item without throwing (CX-20, CX-23, CX-26)', { reference: true }, async (world) => {
    const { set, remove } = operations(world);
    // The official client takes index 0 for a malformed reply.
    const expected = world.perClient({
      ravenkit: { successful: false, index: 0, value: null },
      official: expect.stringContaining('Index is missing'),
    });
    expect(await set('absent', 'value', 5).catch((error) => error.message)).toEqual(expected);
    expect(await remove('absent', 5).catch((error) => error.message)).toEqual(expected);
  });

  it('carries any JSON value (CX-3, CX-4)', async (world) => {
    const { set, get } = operations(world);
    for (const [n, value] of ['', 'text', 0, -1.5, false, [], [1, { a: null }], { Nested: { b: [true] } }].entries()) {
      expect(await set(`values/${n}`, value, 0)).toMatchObject({ successful: true, value });
      expect((await world.db.item(`values/${n}`)).Value.Object).toEqual(value);
      expect((await get(`values/${n}`)).value).toEqual(value);
    }
  });

  it('carries null as a value (CX-4)', async (world) => {
    const { set, get } = operations(world);
    // The official client stores it, and then fails to read the reply.
    expect(await set('key', null, 0).catch((error) => error.name)).toEqual(
      world.perClient({
        ravenkit: expect.objectContaining({ successful: true, value: null }),
        official: 'RavenException',
      }),
    );
    expect(await get('key')).toMatchObject({ value: null, index: (await world.db.item('key')).Index });
  });

  it('reads a value as an instance of a class', async (world) => {
    const { set, get, getMany } = operations(world);
    await set('key', new User('Ann'), 0);
    for (const item of [await get('key', User), (await getMany({ keys: ['key'], clazz: User })).key]) {
      expect(item.value).toBeInstanceOf(User);
      expect(item.value.name).toBe('Ann');
    }
  });

  it('carries metadata, which a put replaces (CX-5)', async (world) => {
    const { set, get } = operations(world);
    const { index } = await set('key', 1, 0, { By: 'signup', '@expires': FAR_AHEAD });
    expect({ ...(await get('key')).metadata }).toEqual({ By: 'signup', '@expires': FAR_AHEAD });
    await set('key', 2, index);
    expect({ ...(await get('key')).metadata }).toEqual({});
  });

  it('takes keys of up to 512 bytes, and no negative index (CX-2, CX-27, ERR-10)', async (world) => {
    const { set } = operations(world);
    expect((await set('é'.repeat(256), 1, 0)).successful).toBe(true);
    await expectFailure(() => set(`${'é'.repeat(256)}a`, 1, 0), 'CompareExchangeKeyTooBigException');
    await expectFailure(() => set('key', 1, -1), 'InvalidArgumentException');
    expect(await world.db.keys()).toHaveLength(1);
  });

  it('gets many by key (CX-8)', async (world) => {
    const [a, b] = [await world.db.createItem('a', 1), await world.db.createItem('b', 2)];
    expect(await operations(world).getMany({ keys: ['b', 'absent', 'a'] })).toMatchObject({
      a: { key: 'a', value: 1, index: a },
      b: { key: 'b', value: 2, index: b },
      // The official client passes on the server's placeholder.
      absent: world.perClient({ ravenkit: null, official: { value: null, index: -1 } }),
    });
  });

  it('gets many by prefix, in pages (CX-10, CX-11)', async (world) => {
    await world.db.clusterBatch(['k/A', 'k/b', 'k/c', 'other'].map((key) => putItem(key, 0)));
    const keys = async (options) => Object.keys(await operations(world).getMany(options));
    expect(await keys({ startWith: 'K/' })).toEqual(['k/a', 'k/b', 'k/c']);
    expect(await keys({ startWith: 'k/', start: 1, pageSize: 1 })).toEqual(['k/b']);
    expect(await keys({ startWith: '' })).toHaveLength(4);
    expect(await keys({ startWith: 'none' })).toEqual([]);
  });

  it('takes effect at once, and is not rolled back with a session', async (world) => {
    const { store, db } = world;
    await createUser(store, CLUSTER_WIDE, 'users/1');
    const session = store.openSession(CLUSTER_WIDE);
    await session.store(new User(), 'users/1');
    const { index } = await operations(world).set('emails/ann', 'users/1', 0);
    expect(session.advanced.numberOfRequests).toBe(0);
    await expectClusterConflict(session);
    expect(await db.item('emails/ann')).toMatchObject({ Index: index });
  });
};
