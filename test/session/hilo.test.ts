import { DatabaseDoesNotExistException } from 'ravenkit';
import { setUp, User } from './support.js';

const ranges = (sent) => sent.filter(({ path }) => path === '/hilo/next');

test('concurrent stores share each range request and get distinct ids (ID-11, ID-12)', async () => {
  const { open, sent } = setUp();
  const users = Array.from({ length: 100 }, () => new User());
  await Promise.all(users.map((user) => open().store(user)));
  expect(users.map(({ id }) => id)).toEqual(users.map((_, i) => `users/${i + 1}-A`));
  expect(ranges(sent).map(({ query }) => query.get('lastMax'))).toEqual(['0', '32', '96']);
});

test('one entity stored twice at once gets one id', async () => {
  const { open, lastCommands } = setUp();
  const session = open();
  const ann = new User('Ann');
  await Promise.all([session.store(ann), session.store(ann)]);
  await session.saveChanges();
  expect(lastCommands().map(({ Id }) => Id)).toEqual(['users/1-A']);
});

test('a save includes a store that was not awaited, unless the session forgot it', async () => {
  const { open, database } = setUp();
  const session = open();
  const evicted = new User('Evicted');
  void session.store(new User('Ann'));
  void session.store(evicted);
  session.advanced.evict(evicted);
  await session.saveChanges();
  expect(database.documents({ collection: 'Users' }).map(({ name }) => name)).toEqual(['Ann']);
});

test('a failed range request fails its stores, and the next one asks again', async () => {
  const { store, server } = setUp();
  const session = store.openSession('later');
  const ann = new User('Ann');
  await expect(session.store(ann)).rejects.toThrow(DatabaseDoesNotExistException);
  expect(session.advanced.hasChanges()).toBe(false);
  server.createDatabase('later');
  await session.store(ann);
  expect(ann.id).toBe('users/1-A');
});

test("one session's abort leaves the shared request to the others", async () => {
  const { open, holdReply } = setUp();
  const controller = new AbortController();
  const hold = holdReply('hilo/next');
  const aborted = open({ signal: controller.signal }).store(new User());
  const bob = new User();
  const stored = open().store(bob);
  await hold.served;
  controller.abort(new Error('Stop'));
  await expect(aborted).rejects.toThrow('Stop');
  hold.release();
  await stored;
  expect(bob.id).toBe('users/1-A');
});

test('dispose gives the rest of a range back, once (ID-15)', async () => {
  const { open, store, other, sent } = setUp();
  await open().store(new User());
  await Promise.all([store.dispose(), store.dispose()]);
  expect(sent.filter(({ path }) => path === '/hilo/return')).toHaveLength(1);
  const next = new User();
  await other.openSession().store(next);
  expect(next.id).toBe('users/2-A');
});

test('dispose succeeds when the range cannot be given back', async () => {
  const { open, store, intercept, database } = setUp();
  await open().store(new User());
  intercept('hilo/return', () => ({ status: 500, headers: {}, body: '' }));
  await store.dispose();
  expect(database.document('Raven/Hilo/users').Max).toBe(32);
});

test('the prefix follows the collection and the separator (ID-16)', async () => {
  const { open, store } = setUp({ conventions: { identityPartsSeparator: '-' } });
  const entities = { OrderLines: {}, Constructor: {} };
  for (const [collection, entity] of Object.entries(entities)) await open().store(entity, null, { collection });
  expect(Object.values(entities).map(({ id }) => id)).toEqual(['OrderLines-1-A', 'constructor-1-A']);
  store.conventions.identityPartsSeparator = '|';
  await expect(open().store(new User())).rejects.toThrow(/separator/);
});

test("a class's id convention comes before the store's generator, and both before HiLo", async () => {
  const { open, store, sent } = setUp({ conventions: { documentIdGenerator: async (database) => `${database}/any` } });
  store.conventions.registerIdConvention(User, (_database, user) => `users/${user.name}`);
  const entities = [new (class Admin extends User {})('ann'), new (class Order {})()];
  for (const entity of entities) await open().store(entity);
  expect([entities.map(({ id }) => id), sent]).toEqual([['users/ann', 'shop/any'], []]);
});
