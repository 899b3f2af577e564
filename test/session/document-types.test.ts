import { setUp, User } from './support.js';

test('Object as the class gives a plain object, and saving it keeps the recorded class', async () => {
  const { open, write, database } = setUp();
  await write({ 'users/ann': 'Ann' });
  await open().load('users/ann', User);

  const session = open();
  const ann = await session.load('users/ann', Object);
  const [queried] = await open().query(Object).all();
  const [listed] = await open().advanced.loadStartingWith('users/', { documentType: Object });
  for (const entity of [ann, queried, listed]) expect(entity).toStrictEqual({ id: 'users/ann', name: 'Ann' });

  ann.age = 30;
  await session.store(new User('Bob'), 'users/bob', Object);
  await session.saveChanges();
  expect(await open().load('users/ann')).toBeInstanceOf(User);
  expect(database.document('users/bob')['@metadata']['@collection']).toBe('Users');
});

test('a known name stands for its class, and an unknown one is refused', async () => {
  const { open, store } = setUp();
  await expect(open().load('users/ann', 'User')).rejects.toThrow("No class is known as 'User'");

  store.conventions.registerEntityType(User);
  const session = open();
  await session.store({ name: 'Ann' }, 'users/ann', 'User');
  await session.saveChanges();
  expect(await open().load('users/ann', 'User')).toBeInstanceOf(User);
  expect(await open().query('User').single()).toBeInstanceOf(User);
});
