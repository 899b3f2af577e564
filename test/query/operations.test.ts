import { ConfigureExpirationOperation, DeleteByQueryOperation } from 'ravenkit';
import { namesOf, Person, setUpPeople } from './support.js';

let world;
const start = (...given) => world.store.operations.send(new DeleteByQueryOperation(...given));
const remaining = () => namesOf(world.open().query(Person));
const answer = (changes) =>
  world.intercept('/operations/state', async (_, forward) => ({ ...(await forward()), ...changes }));

beforeEach(async () => {
  world = await setUpPeople();
});

test.each([
  ['RQL', () => 'from People where age < 18'],
  ['RQL with parameters', () => ({ query: 'from People where age < $age', queryParameters: { age: 18 } })],
  ['a built query', () => world.open().query(Person).whereLessThan('age', 18).getIndexQuery()],
])('deletes what %s matches (QRY-20)', async (_, query) => {
  await (await start(query())).waitForCompletion();
  expect(await remaining()).toEqual(['Ann']);
});

test("polls on the store's clock until the work has ended (QRY-21)", async () => {
  const operation = await start('from People');
  const began = Number(world.server.clock.now());
  answer({ body: '{"Status":"InProgress"}' });
  answer({ body: '{"Status":"InProgress"}' });
  await operation.waitForCompletion();
  expect(world.sent.filter(({ path }) => path === '/operations/state')).toHaveLength(3);
  expect(world.server.clock.now() - began).toBe(1000);
});

test.each([{ body: '{"Status":"Canceled"}' }, { status: 404, body: '' }])(
  '%j ends the wait with an error',
  async (reply) => {
    const operation = await start('from People');
    answer(reply);
    await expect(operation.waitForCompletion()).rejects.toThrow('cancelled or lost');
  },
);

test('a stale index fails the wait, unless it is allowed (QRY-23)', async () => {
  world.server.holdIndexes();
  const session = world.open();
  await session.delete('people/cy');
  await session.saveChanges();
  await expect((await start('from People where age = 9')).waitForCompletion()).rejects.toThrow('Index is stale');
  await (await start('from People where age = 9', { allowStale: true })).waitForCompletion();
  expect(await remaining()).toEqual(['Ann']);
});

test('expiration can be turned off and on (EXP-2)', async () => {
  const session = world.open();
  session.advanced.getMetadataFor(await session.load('people/cy'))['@expires'] = new Date(0);
  await session.saveChanges();
  for (const [disabled, names] of [
    [true, ['Ann', 'Bob', 'Cy']],
    [false, ['Ann', 'Bob']],
  ]) {
    const result = await world.store.maintenance.send(
      new ConfigureExpirationOperation({ disabled, deleteFrequencyInSec: 5 }),
    );
    expect(result.raftCommandIndex).toBeGreaterThan(0);
    world.server.clock.advance(5000);
    expect(await remaining()).toEqual(names);
  }
});
