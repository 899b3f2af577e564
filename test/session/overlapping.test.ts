import { ConcurrencyException, InvalidOperationException, MappingError, OutcomeUnknownError } from 'ravenkit';
import { setUp, User } from './support.js';

describe.each(['SingleNode', 'ClusterWide'])('while a %s save is in flight', (transactionMode) => {
  async function saving() {
    const world = setUp({ conventions: { useOptimisticConcurrency: true } });
    await world.write({ 'users/ann': 'Ann' }, transactionMode);
    const session = world.open({ transactionMode });
    const ann = await session.load('users/ann', User);
    ann.name = 'Anna';
    const hold = world.holdReply('bulk_docs');
    const save = session.saveChanges();
    await hold.served;
    return { ...world, session, ann, finish: () => (hold.release(), save) };
  }

  test('an edit stays pending', async () => {
    const { session, ann, finish, database } = await saving();
    ann.name = 'Annie';
    await finish();
    expect(database.document('users/ann').name).toBe('Anna');
    expect(session.advanced.hasChanged(ann)).toBe(true);
    await session.saveChanges();
    expect(database.document('users/ann').name).toBe('Annie');
  });

  test('an edit back to the loaded value stays pending', async () => {
    const { session, ann, finish, database } = await saving();
    ann.name = 'Ann';
    await finish();
    await session.saveChanges();
    expect(database.document('users/ann').name).toBe('Ann');
  });

  test('a metadata edit stays pending beside the new vector', async () => {
    const { session, ann, finish, database } = await saving();
    const metadata = session.advanced.getMetadataFor(ann);
    metadata.Reviewed = true;
    await finish();
    expect(metadata).toEqual({ ...database.document('users/ann')['@metadata'], '@flags': undefined, Reviewed: true });
    await session.saveChanges();
    expect(database.document('users/ann')['@metadata'].Reviewed).toBe(true);
    expect(session.advanced.hasChanges()).toBe(false);
  });

  test('a second save is refused and the first succeeds', async () => {
    const { session, finish, sent } = await saving();
    await expect(session.saveChanges()).rejects.toThrow(/already in progress/);
    await expect(session.saveChanges()).rejects.toThrow(InvalidOperationException);
    await finish();
    expect(sent.filter(({ path }) => path === '/bulk_docs')).toHaveLength(1);
    expect(session.advanced.hasChanges()).toBe(false);
  });

  test('a store and a delete belong to the next save, which builds on the new version', async () => {
    const { session, ann, finish, database } = await saving();
    await session.store(new User('Bob'), 'users/bob');
    await session.delete(ann);
    await finish();
    expect(await session.load('users/ann')).toBeNull();
    await session.saveChanges();
    expect(database.documents().map(({ name }) => name)).toEqual(['Bob']);
  });

  test.each(['evict', 'clear'])('%s is not undone by the reply', async (call) => {
    const { session, ann, finish } = await saving();
    session.advanced[call](ann);
    await finish();
    expect(session.advanced.isLoaded('users/ann')).toBe(false);
    expect(await session.load('users/ann', User)).not.toBe(ann);
  });

  test('a refresh waits for it', async () => {
    const { session, ann, finish } = await saving();
    const refreshed = session.advanced.refresh(ann);
    await finish();
    await refreshed;
    expect(ann.name).toBe('Anna');
    expect(session.advanced.hasChanges()).toBe(false);
  });

  test('the transaction mode cannot change', async () => {
    const { session, finish } = await saving();
    const otherMode = transactionMode === 'SingleNode' ? 'ClusterWide' : 'SingleNode';
    expect(() => (session.advanced.transactionMode = otherMode)).toThrow(/during a save/);
    await finish();
  });
});

describe('overlapping reads', () => {
  test('give one instance for one id in any case', async () => {
    const { open, write } = setUp();
    await write({ 'users/ann': 'Ann' });
    const session = open();
    const [one, many, listed] = await Promise.all([
      session.load('users/ann', User),
      session.load(['USERS/ANN'], User),
      session.advanced.loadStartingWith('users/', { documentType: User }),
    ]);
    expect(one.name).toBe('Ann');
    expect(many['USERS/ANN']).toBe(one);
    expect(listed[0]).toBe(one);
  });

  test('a load that returns after a save keeps the saved state and vector', async () => {
    const { open, write, holdReply, database } = setUp();
    await write({ 'users/ann': 'Ann' });
    const session = open({ useOptimisticConcurrency: true });
    const hold = holdReply('/docs');
    const late = session.load('users/ann', User);
    await hold.served;
    const ann = await session.load('users/ann', User);
    ann.name = 'Anna';
    await session.saveChanges();
    hold.release();
    expect(await late).toBe(ann);
    ann.name += '!';
    await session.saveChanges();
    expect(database.document('users/ann').name).toBe('Anna!');
  });

  test('a load that returns after a saved delete does not bring the document back', async () => {
    const { open, write, holdReply } = setUp();
    await write({ 'users/ann': 'Ann' });
    const session = open();
    const hold = holdReply('/docs');
    const late = session.load('users/ann', User);
    await hold.served;
    await session.delete('users/ann');
    await session.saveChanges();
    hold.release();
    expect(await late).toBeNull();

    await write({ 'users/ann': 'Ann again' });
    expect(await session.advanced.loadStartingWith('users/')).toMatchObject([{ name: 'Ann again' }]);
  });

  test('a load that found nothing gives what was stored meanwhile', async () => {
    const { open, holdReply } = setUp();
    const session = open();
    const hold = holdReply('/docs');
    const late = session.load('users/ann', User);
    await hold.served;
    const ann = new User('Ann');
    await session.store(ann, 'users/ann');
    await session.saveChanges();
    hold.release();
    expect(await late).toBe(ann);
  });

  test('a refresh that a save overtakes does not undo it', async () => {
    const { open, write, holdReply } = setUp();
    await write({ 'users/ann': 'Ann' });
    const session = open();
    const ann = await session.load('users/ann', User);
    const hold = holdReply('/docs');
    const refreshed = session.advanced.refresh(ann);
    await hold.served;
    ann.name = 'Anna';
    await session.saveChanges();
    hold.release();
    await refreshed;
    expect(ann.name).toBe('Anna');
  });

  test('a listing finds the entity that a save in flight is naming (ID-7)', async () => {
    const { open, holdReply } = setUp();
    const session = open();
    const ann = new User('Ann');
    await session.store(ann, 'users|');
    const saveHold = holdReply('bulk_docs');
    const save = session.saveChanges();
    await saveHold.served;
    const listHold = holdReply('/docs');
    const listed = session.advanced.loadStartingWith('users/');
    await listHold.served;
    listHold.release();
    await new Promise((resolve) => setImmediate(resolve));
    saveHold.release();
    await save;
    expect((await listed)[0]).toBe(ann);
  });
});

describe('a failed save', () => {
  test('leaves every kind of change pending', async () => {
    const { openClusterWide, write, intercept, database, sent } = setUp();
    await write({ 'users/ann': 'Ann', 'users/bob': 'Bob', 'users/cy': 'Cy' }, 'ClusterWide');
    const session = openClusterWide();
    const users = await session.load(['users/ann', 'users/bob'], User);
    users['users/ann'].name = 'Anna';
    await session.delete(users['users/bob']);
    await session.delete('users/cy');
    await session.store(new User('Di'), 'users/di');
    session.advanced.clusterTransaction.createCompareExchangeValue('emails/di', 'users/di');
    const pending = session.advanced.whatChanged();

    const body = JSON.stringify({ Type: 'Raven.Client.Exceptions.ConcurrencyException', Message: 'Lost' });
    intercept('bulk_docs', () => ({ status: 409, headers: {}, body }));
    await expect(session.saveChanges()).rejects.toThrow(ConcurrencyException);
    expect(session.advanced.whatChanged()).toEqual(pending);

    await session.saveChanges();
    expect(sent.at(-1).body).toBe(sent.at(-2).body);
    expect(database.documents().map(({ name }) => name)).toEqual(['Anna', 'Di']);
    expect(database.compareExchangeItem('emails/di').value).toBe('users/di');
    expect(session.advanced.hasChanges()).toBe(false);
  });

  test('sends and counts nothing if an entity cannot be mapped', async () => {
    const { open, sent, database } = setUp();
    const session = open();
    const reading = { value: NaN };
    await session.store(reading, 'readings/1', { collection: 'Readings' });
    await expect(session.saveChanges()).rejects.toThrow(MappingError);
    expect([sent.length, session.advanced.numberOfRequests]).toEqual([0, 0]);
    reading.value = 1;
    await session.saveChanges();
    expect(database.document('readings/1').value).toBe(1);
  });

  test('of unknown outcome can be followed by a delete of what it may have stored', async () => {
    const { open, intercept, database } = setUp();
    const session = open({ useOptimisticConcurrency: true });
    const ann = new User('Ann');
    await session.store(ann, 'users/ann');
    intercept('bulk_docs', async (_request, forward) => ({ ...(await forward()), body: '{"Results":[]}' }));
    await expect(session.saveChanges()).rejects.toThrow(OutcomeUnknownError);
    expect(database.document('users/ann')).not.toBeNull();
    await session.delete(ann);
    await session.saveChanges();
    expect(database.document('users/ann')).toBeNull();
  });
});
