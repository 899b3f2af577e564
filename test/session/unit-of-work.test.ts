import { ConcurrencyException, InvalidArgumentException, NonUniqueObjectException } from 'ravenkit';
import { setUp, User } from './support.js';

describe('collections', () => {
  const collectionOf = (database, id) => database.document(id)['@metadata']['@collection'];

  test('a plain object with none is refused, and is left as it was', async () => {
    const session = setUp().open();
    const entity = { name: 'Ann' };
    await expect(session.store(entity, 'users/ann')).rejects.toThrow(/needs a collection.*@empty/);
    expect(entity).toEqual({ name: 'Ann' });
    expect(session.advanced.hasChanges()).toBe(false);
  });

  test('come from the option, own metadata, a class or a convention', async () => {
    const { open, database } = setUp({
      conventions: {
        findCollectionNameForObjectLiteral: (entity) => entity.kind,
        findCollectionName: (type) => (type.name === 'Category' ? null : `All${type.name}`),
      },
    });
    const session = open();
    await session.store(new User(), 'a', { collection: 'Admins' });
    await session.store({ '@metadata': { '@collection': 'Own', By: 'me' } }, 'b');
    await session.store({ name: 'Ann' }, 'c', User);
    await session.store(Object.assign(Object.create(null), { kind: 'Notes' }), 'd');
    await session.store(new (class Order {})(), 'e');
    await session.store(new (class Category {})(), 'f');
    await session.saveChanges();
    const collections = [...'abcdef'].map((id) => collectionOf(database, id));
    expect(collections).toEqual(['Admins', 'Own', 'Users', 'Notes', 'AllOrder', 'Categories']);
    expect(database.document('b')['@metadata'].By).toBe('me');
    expect(await open().load('c')).toBeInstanceOf(User);
  });

  test('@empty stores without one, under a GUID, and stays so (DOC-45, ID-5)', async () => {
    const { open, database, lastCommands } = setUp();
    const session = open();
    const note = { text: 'a' };
    await session.store(note, null, { collection: '@empty' });
    await session.saveChanges();
    expect(note.id).toMatch(/^[\da-f-]{36}$/);
    expect(await session.load(note.id)).toBe(note);
    note.text = 'b';
    await session.saveChanges();
    expect(lastCommands()[0].Id).toBe(note.id);
    expect(collectionOf(database, note.id)).toBeUndefined();
  });
});

describe('ids', () => {
  test.each(['__proto__', 'constructor', 'toString', 'hasOwnProperty'])('%s works like any other', async (id) => {
    const { open } = setUp();
    const writer = open();
    await writer.store(new User('Ann'), id);
    expect(Object.keys(writer.advanced.whatChanged())).toEqual([id]);
    await writer.saveChanges();

    const reader = open({ optimisticConcurrencyMode: 'WritesAndReads' });
    const loaded = await reader.load([id, 'valueOf'], User);
    expect(Object.entries(loaded)).toEqual([
      [id, { id, name: 'Ann' }],
      ['valueOf', null],
    ]);
    await writer.delete(id);
    await writer.saveChanges();
    await expect(reader.saveChanges()).rejects.toThrow(ConcurrencyException);
  });

  test('are compared as the server compares them (ID-1)', async () => {
    const { open, write } = setUp();
    await write({ ΟΔΟΣ: 'Street' });
    const session = open();
    const street = await session.load('οδοσ', User);
    expect(street.id).toBe('ΟΔΟΣ');
    expect(await session.load('ΟΔΟΣ')).toBe(street);
    expect(session.advanced.numberOfRequests).toBe(1);
  });

  test('that are blank load as null without a request, and others that are not strings are refused', async () => {
    const { open, sent } = setUp();
    const session = open();
    for (const id of ['', ' ', null, undefined]) expect(await session.load(id)).toBeNull();
    expect(await session.load(['', ' '])).toEqual({ ' ': null });
    await expect(session.load(7)).rejects.toThrow(InvalidArgumentException);
    await expect(session.store(Object.assign(new User(), { id: 7 }))).rejects.toThrow(InvalidArgumentException);
    await expect(session.store(new User(), ' ')).rejects.toThrow(InvalidArgumentException);
    await expect(session.delete('')).rejects.toThrow(InvalidArgumentException);
    await expect(session.delete(null)).rejects.toThrow(InvalidArgumentException);
    expect(sent).toEqual([]);
  });

  test('are asked for once, and only if unknown; a long list goes by POST (DOC-3, CT-38)', async () => {
    const { openClusterWide, write, sent } = setUp();
    await write({ 'users/1': 'One', 'users/150': 'Middle' });
    const session = openClusterWide();
    await session.load(['users/1', 'USERS/1', 'users/2']);
    expect(sent[0].query.getAll('id')).toHaveLength(2);

    const ids = Array.from({ length: 300 }, (_, i) => `users/${i + 1}`);
    const users = await session.load(ids, User);
    expect([sent[1].method, sent[1].json.Ids]).toEqual(['POST', ids.slice(2)]);
    expect(Object.keys(users).filter((id) => users[id])).toEqual(['users/1', 'users/150']);
    expect(users['users/150'].name).toBe('Middle');
  });

  test('are not written to an entity that is refused, and a frozen entity can be stored', async () => {
    const session = setUp().open();
    const frozen = Object.freeze(new User('Ann'));
    await session.store(frozen, 'users/ann');
    const twin = new User('Twin');
    await expect(session.store(twin, 'USERS/ann')).rejects.toThrow(NonUniqueObjectException);
    expect(twin.id).toBeUndefined();
    await session.saveChanges();
    expect(session.advanced.getDocumentId(frozen)).toBe('users/ann');
  });

  test('live in the identity property of the conventions', async () => {
    const { open, database } = setUp({ conventions: { identityProperty: 'Id' } });
    const session = open();
    await session.store({ Id: 'users/ann', id: 7 }, null, { collection: 'Users' });
    await session.saveChanges();
    expect(database.document('users/ann')).toEqual({ id: 7, '@metadata': expect.anything() });
    expect(await open().load('users/ann')).toEqual({ Id: 'users/ann', id: 7 });
  });
});

describe('deleting', () => {
  test('refuses to store the entity again, until it is evicted', async () => {
    const { open, write, database } = setUp();
    await write({ 'users/ann': 'Ann' });
    const session = open();
    const ann = await session.load('users/ann', User);
    await session.delete(ann);
    await expect(session.store(ann)).rejects.toThrow(/already deleted/);
    expect(await session.advanced.loadStartingWith('users/')).toEqual([]);
    session.advanced.evict(ann);
    await session.saveChanges();
    expect(database.document('users/ann')).not.toBeNull();
    expect((await session.load('users/ann')).name).toBe('Ann');
  });

  test.each([{ transactionMode: 'ClusterWide' }, { useOptimisticConcurrency: true }])(
    "an unsaved entity spares another writer's document in a session with %j",
    async (options) => {
      const { open, write, sent } = setUp();
      await write({ 'users/ann': 'Theirs' }, 'ClusterWide');
      const session = open(options);
      const mine = new User('Mine');
      await session.store(mine, 'users/ann');
      await session.delete(mine);
      expect(session.advanced.hasChanges()).toBe(false);
      await session.saveChanges();
      expect(sent).toEqual([]);
      expect((await session.load('users/ann')).name).toBe('Theirs');
    },
  );

  test('an entity checks the vector that is given', async () => {
    const { open, write } = setUp();
    await write({ 'users/ann': 'Ann' });
    const session = open();
    const ann = await session.load('users/ann', User);
    await write({ 'users/ann': 'Anna' });
    await session.delete(ann, session.advanced.getChangeVectorFor(ann));
    await expect(session.saveChanges()).rejects.toThrow(ConcurrencyException);
  });
});

describe('optimistic concurrency', () => {
  test('stays off for an entity that got a HiLo id (DOC-32)', async () => {
    const { open, write, database } = setUp();
    const session = open();
    const ann = new User('Ann');
    await session.store(ann);
    await session.saveChanges();
    await write({ [ann.id]: 'Theirs' });
    ann.name = 'Mine';
    await session.saveChanges();
    expect(database.document(ann.id).name).toBe('Mine');
  });

  test.each([
    ['a missing id', (session) => session.load('users/new'), { 'users/new': 'New' }],
    ['an id that did not exist', (session) => session.advanced.exists('users/new'), { 'users/new': 'New' }],
    ['an id that existed', (session) => session.advanced.exists('users/ann'), { 'users/ann': null }],
    ['a listed document', (session) => session.advanced.loadStartingWith('users/'), { 'users/ann': 'Anna' }],
  ])('WritesAndReads covers %s (DOC-34)', async (_what, read, change) => {
    const { open, write, database } = setUp();
    await write({ 'users/ann': 'Ann' });
    const session = open({ optimisticConcurrencyMode: 'WritesAndReads' });
    await read(session);
    await session.store(new User(), 'logs/1');
    await session.saveChanges();
    await write(change);
    await session.store(new User(), 'logs/2');
    await expect(session.saveChanges()).rejects.toThrow(ConcurrencyException);
    expect(database.document('logs/2')).toBeNull();
  });

  test("WritesAndReads does not trip over the session's own writes (DOC-25, DOC-33)", async () => {
    const { open, write, lastCommands } = setUp();
    await write({ 'users/ann': 'Ann', 'users/bob': 'Bob', 'users/cy': 'Cy' });
    const session = open({ optimisticConcurrencyMode: 'WritesAndReads' });
    const users = await session.load(['users/ann', 'users/bob', 'users/new'], User);
    await session.advanced.exists('users/cy');
    await session.delete('users/cy');
    await session.store(new User('New'), 'Users/New');
    await session.delete(users['users/bob']);
    await session.saveChanges();
    expect(lastCommands().map(({ Type }) => Type)).toEqual(['DELETE', 'PUT', 'BatchTrackChanges', 'DELETE']);
    await session.saveChanges();
    expect(Object.keys(lastCommands()[0].TrackedEntities)).toEqual(['users/ann', 'Users/New']);
  });
});

describe('change tracking', () => {
  test('describes nested, array, metadata and deferred changes with copies of the values', async () => {
    const { open } = setUp();
    const session = open();
    const order = { lines: [{ qty: 1 }, { qty: 2 }], tags: ['a', 'b'], address: { city: 'Oslo' }, gone: { n: 0 } };
    await session.store(order, 'orders/1', { collection: 'Orders' });
    await session.saveChanges();
    order.lines[0].qty = 5;
    order.lines[1].qty = 6;
    order.tags = ['c'];
    order.address.zip = '0150';
    delete order.gone;
    session.advanced.getMetadataFor(order).By = 'me';
    await session.delete('orders/2');

    const summary = () =>
      Object.entries(session.advanced.whatChanged()).flatMap(([id, changes]) =>
        changes.map((c) => [id, c.change, c.fieldPath, c.fieldName, c.fieldOldValue, c.fieldNewValue]),
      );
    summary()[0][4].n = 'edited';
    expect(summary()).toEqual([
      ['orders/1', 'RemovedField', '', 'gone', { n: 0 }, null],
      ['orders/1', 'FieldChanged', 'lines[0]', 'qty', 1, 5],
      ['orders/1', 'FieldChanged', 'lines[1]', 'qty', 2, 6],
      ['orders/1', 'ArrayValueChanged', 'tags[0]', 'tags', 'a', 'c'],
      ['orders/1', 'ArrayValueRemoved', 'tags', 'tags', 'b', null],
      ['orders/1', 'NewField', 'address', 'zip', null, '0150'],
      ['orders/1', 'NewField', '@metadata', 'By', null, 'me'],
      ['orders/2', 'DocumentDeleted', null, null, '', ''],
    ]);
  });

  test('saves a removed metadata key and a Date, and then has nothing to save', async () => {
    const { open, database } = setUp();
    const session = open();
    const ann = new User('Ann');
    await session.store(ann, 'users/ann');
    const metadata = session.advanced.getMetadataFor(ann);
    metadata.By = 'me';
    await session.saveChanges();
    delete metadata.By;
    metadata['@expires'] = new Date('2100-01-01T00:00:00Z');
    await session.saveChanges();
    const stored = database.document('users/ann')['@metadata'];
    expect([stored.By, Date.parse(stored['@expires'])]).toEqual([undefined, Date.UTC(2100, 0)]);
    expect(session.advanced.getLastModifiedFor(ann)).toEqual(new Date(stored['@last-modified']));
    expect(session.advanced.hasChanges()).toBe(false);
  });

  test('refresh drops edits to the entity and its metadata, or nothing if one document is gone', async () => {
    const { open, write } = setUp();
    await write({ 'users/ann': 'Ann', 'users/bob': 'Bob' });
    const session = open();
    const [ann, bob] = await session.advanced.loadStartingWith('users/');
    const metadata = session.advanced.getMetadataFor(ann);
    ann.extra = metadata.Extra = true;
    await write({ 'users/ann': 'Anna', 'users/bob': null });
    await expect(session.advanced.refresh([ann, bob])).rejects.toThrow(/'users\/bob' no longer exists/);
    expect(ann.name).toBe('Ann');
    await session.advanced.refresh(ann);
    expect([ann, metadata.Extra]).toEqual([{ id: 'users/ann', name: 'Anna' }, undefined]);
    expect(session.advanced.hasChanges()).toBe(false);
  });

  test('leaves out an entity whose changes are ignored', async () => {
    const { open, write } = setUp();
    await write({ 'users/ann': 'Ann' });
    const session = open();
    const ann = await session.load('users/ann', User);
    session.advanced.ignoreChangesFor(ann);
    ann.name = 'Anna';
    await session.saveChanges();
    expect(session.advanced.numberOfRequests).toBe(1);
  });

  test('is off with noTracking, where each load is fresh and nothing can be saved', async () => {
    const { open, write } = setUp();
    const session = open({ noTracking: true });
    expect(await session.load('users/ann')).toBeNull();
    await write({ 'users/ann': 'Ann' });
    const ann = await session.load('users/ann', User);
    expect(ann.name).toBe('Ann');
    expect(await session.load('users/ann', User)).not.toBe(ann);
    await expect(session.store(ann)).rejects.toThrow(/tracking is disabled/);
    await session.delete('users/ann');
    await expect(session.saveChanges()).rejects.toThrow(/tracking is disabled/);
  });

  test('holds for 20,000 entities in one session', async () => {
    const { open, lastCommands } = setUp();
    const writer = open();
    const users = Array.from({ length: 20_000 }, (_, i) => new User(`User ${i}`));
    await Promise.all(users.map((user) => writer.store(user)));
    await writer.saveChanges();

    const session = open();
    const loaded = await session.load(users.map(({ id }) => id));
    loaded['users/12345-A'].name += '!';
    await session.saveChanges();
    expect(lastCommands()).toMatchObject([{ Id: 'users/12345-A', Document: { name: 'User 12344!' } }]);
  });
});
