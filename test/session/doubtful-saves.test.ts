import { InvalidOperationException, OutcomeUnknownError, RavenTimeoutException } from 'ravenkit';
import { setUp, User } from './support.js';

const lost = (reply) => ({ ...reply, body: '{"Resu' });
const waitRanOut = (reply) => ({
  ...reply,
  status: 500,
  body: '{"Type":"Raven.Client.Exceptions.RavenTimeoutException","Message":"No replica","FailImmediately":true}',
});

const patch = (session) => session.advanced.increment('users/ann', 'visits', 1);
const storeUnnamed = (session) => session.store(new User('Bob'), 'users|');
const storeNamed = (session) => session.store(new User('Bob'), 'users/bob');

async function failAfterCommit(change, spoil, error) {
  const world = setUp();
  await world.write({ 'users/ann': 'Ann' });
  const session = world.open();
  await change(session);
  world.intercept('bulk_docs', async (_request, forward) => spoil(await forward()));
  await expect(session.saveChanges()).rejects.toThrow(error);
  return { ...world, session, saves: () => world.sent.filter(({ path }) => path === '/bulk_docs').length };
}

test.each([
  ['a patch whose wait ran out', patch, waitRanOut, RavenTimeoutException],
  ['a put whose wait ran out', storeNamed, waitRanOut, RavenTimeoutException],
  ['a patch of unknown outcome', patch, lost, OutcomeUnknownError],
  ['a put of unknown outcome under a server-made id', storeUnnamed, lost, OutcomeUnknownError],
])('%s is not saved again (NET-28, NET-30)', async (_name, change, spoil, error) => {
  const { session, saves, database } = await failAfterCommit(change, spoil, error);
  const refusal = await session.saveChanges().catch((reason) => reason);
  expect(refusal).toBeInstanceOf(InvalidOperationException);
  expect(refusal.cause).toBeInstanceOf(error);
  expect(saves()).toBe(1);

  session.advanced.clear();
  await session.store(new User('Cy'), 'users/cy');
  await session.saveChanges();
  expect(database.document('users/cy').name).toBe('Cy');
});

test('a put of unknown outcome under its own id can be saved again', async () => {
  const { session, saves } = await failAfterCommit(storeNamed, lost, OutcomeUnknownError);
  await session.saveChanges();
  expect([saves(), session.advanced.hasChanges()]).toEqual([2, false]);
});
