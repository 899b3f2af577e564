import { ConcurrencyException, InvalidArgumentException, InvalidOperationException } from 'ravenkit';
import { Person, setUpPeople } from '../query/support.js';

let world, session, advanced;

beforeEach(async () => {
  world = await setUpPeople();
  session = world.open();
  advanced = session.advanced;
});

test('patches go by stored names and refresh the entity, which can then be saved with a check (DOC-50)', async () => {
  advanced.useOptimisticConcurrency = true;
  const ann = await session.load('people/ann', Person);
  advanced.patch(ann, 'name', 'Anna');
  advanced.patch(ann, 'address.zip', '99');
  advanced.patch(ann, 'tags[1]', 'B');
  advanced.patchArray(ann, 'tags', (tags) => tags.push('c', 'd').push().removeAt(0));
  advanced.increment(ann, 'age', 2);
  expect(ann.age).toBe(30);
  await session.saveChanges();
  expect(ann).toMatchObject({ name: 'Anna', address: { zip: '99' }, tags: ['B', 'c', 'd'], age: 32 });
  expect(advanced.hasChanges()).toBe(false);

  ann.age++;
  await session.saveChanges();
  expect(await world.stored('people/ann')).toEqual(ann);
});

test('concurrent increments all count, without a load', async () => {
  const sessions = [world.open(), world.open(), world.open()];
  for (const one of sessions) one.advanced.increment('people/cy', 'age', 1);
  await Promise.all(sessions.map((one) => one.saveChanges()));
  expect((await world.stored('people/cy')).age).toBe(3);
});

test('a missing document stays missing, and an equal value changes nothing (DOC-53, DOC-54)', async () => {
  const ann = await session.load('people/ann', Person);
  const vector = advanced.getChangeVectorFor(ann);
  advanced.patch('people/none', 'age', 1);
  advanced.patch(ann, 'age', 30);
  await session.saveChanges();
  expect([await session.load('people/none'), advanced.getChangeVectorFor(ann)]).toEqual([null, vector]);
});

test('an included document is loaded as patched', async () => {
  await session.include('boss').load('people/bob');
  advanced.increment('people/ann', 'age', 1);
  await session.saveChanges();
  expect((await session.load('people/ann', Person)).age).toBe(31);
});

test("a session's own patch does not fail its later read checks", async () => {
  advanced.optimisticConcurrencyMode = 'WritesAndReads';
  await advanced.exists('people/ann');
  for (let round = 0; round < 2; round++) {
    advanced.increment('people/ann', 'age', 1);
    await session.saveChanges();
  }
  expect((await world.stored('people/ann')).age).toBe(32);
});

test('an edit made during the save is kept, and cannot undo the patch', async () => {
  const ann = await session.load('people/ann', Person);
  advanced.increment(ann, 'age', 1);
  const { served, release } = world.holdReply('/bulk_docs');
  const saved = session.saveChanges();
  await served;
  ann.name = 'Anna';
  release();
  await saved;
  expect(ann.name).toBe('Anna');
  await expect(session.saveChanges()).rejects.toThrow(ConcurrencyException);
  expect((await world.stored('people/ann')).age).toBe(31);
});

test('a result that cannot be mapped does not leave patches to be applied again', async () => {
  const ann = await session.load('people/ann', Person);
  advanced.increment(ann, 'age', 1);
  advanced.increment('people/bob', 'age', 1);
  const saved = session.saveChanges();
  ann.age = NaN;
  await saved;
  advanced.evict(ann);
  expect(advanced.hasChanges()).toBe(false);
});

test('editing and patching one document in a save is refused', async () => {
  const ann = await session.load('people/ann', Person);
  ann.name = 'Anna';
  advanced.increment(ann, 'age', 1);
  await expect(session.saveChanges()).rejects.toThrow('deferred PATCH');
});

test('a cluster-wide session refuses at the call', () => {
  expect(() => world.openClusterWide().advanced.patch('people/ann', 'age', 1)).toThrow(InvalidOperationException);
});

test.each([
  () => advanced.patch(new Person(), 'age', 1),
  () => advanced.patch('people/ann', '', 1),
  () => advanced.patch('people/ann', '__proto__.age', 1),
  () => advanced.patch('people/ann', 'constructor.prototype.age', 1),
  () => advanced.patch('people/ann', 'tags[]', 1),
  () => advanced.patch('people/ann', 'tags[010]', 1),
  () => advanced.increment('people/ann', 'age', '1'),
])('bad argument %# is refused and leaves nothing pending', (call) => {
  expect(call).toThrow(InvalidArgumentException);
  expect(advanced.hasChanges()).toBe(false);
});
