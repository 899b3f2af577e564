import {
  ClusterTransactionConcurrencyException,
  CreateDatabaseOperation,
  DeleteDatabasesOperation,
  GetCompareExchangeValueOperation,
  InvalidArgumentException,
  PutCompareExchangeValueOperation,
} from 'ravenkit';
import { setUp, User } from './support.js';

describe('a cluster-wide save', () => {
  test('puts the mode right after the commands and asks for guards by name (CT-1, CT-2, CT-3)', async () => {
    const { openClusterWide, sent } = setUp();
    const session = openClusterWide();
    await session.store(new User('Ann'), 'users/ann');
    await session.saveChanges();
    expect(sent[0].body).toMatch(/^\{"Commands":\[.*\],"TransactionMode":"ClusterWide"\}$/);
    expect(sent[0].query.get('disableAtomicDocumentWrites')).toBe('false');
    expect(sent[0].headers['raven-client-version']).toMatch(/^7(\.\d+)+$/);
  });

  test.each([
    ['the mode (CT-1)', /ONLY on one node/, ({ body }) => ({ body: body.replace('ClusterWide', 'SingleNode') })],
    [
      'the client version (CT-3)',
      /without atomic guards/,
      ({ headers }) => ({ headers: { ...headers, 'raven-client-version': undefined } }),
    ],
  ])('fails loudly if a proxy loses %s', async (_what, message, rewrite) => {
    const { openClusterWide, intercept, database } = setUp();
    const session = openClusterWide();
    await session.store(new User('Ann'), 'users/ann');
    intercept('bulk_docs', (request, forward) => forward(rewrite(request)));
    await expect(session.saveChanges()).rejects.toMatchObject({
      name: 'ClientVersionMismatchException',
      message: expect.stringMatching(message),
    });
    expect(database.document('users/ann').name).toBe('Ann');
    expect(session.advanced.hasChanges()).toBe(false);
  });

  test('matches results that come in another order than the commands (CT-28)', async () => {
    const { openClusterWide, write, database, lastCommands } = setUp();
    await write({ 'users/old': 'Old' }, 'ClusterWide');
    const session = openClusterWide();
    await session.delete('users/old');
    const item = session.advanced.clusterTransaction.createCompareExchangeValue('emails/ann', 'users/ann');
    const users = [new User('Ann'), new User('Bob')];
    for (const user of users) await session.store(user, `users/${user.name}`);
    await session.saveChanges();

    expect(lastCommands().map(({ Type }) => Type)).toEqual(['PUT', 'PUT', 'CompareExchangePUT', 'DELETE']);
    expect(item.index).toBe(database.compareExchangeItem('emails/ann').index);
    for (const user of users) {
      expect(session.advanced.getChangeVectorFor(user)).toBe(database.document(user.id)['@metadata']['@change-vector']);
    }
  });

  test('tells how to store an id whose guard outlived it, and that way works (AG-34, CT-40)', async () => {
    const { openClusterWide, write, database } = setUp();
    await write({ 'users/ann': 'Ann' }, 'ClusterWide');
    await write({ 'users/ann': null });
    const session = openClusterWide();
    const ann = new User('Anna');
    await session.store(ann, 'Users/Ann');
    await expect(session.saveChanges()).rejects.toThrow(/deleted outside a cluster-wide session.*Load the id/);

    session.advanced.evict(ann);
    expect(await session.load('USERS/ANN')).toBeNull();
    await session.store(ann);
    await session.saveChanges();
    expect(database.document('users/ann').name).toBe('Anna');
  });

  test('can recreate what the same session deleted (AG-14, AG-9)', async () => {
    const { openClusterWide, write, database } = setUp();
    await write({ 'users/ann': 'Ann' }, 'ClusterWide');
    await write({ 'users/ann': null });
    const session = openClusterWide();
    await session.load('users/ann');
    for (const name of ['First', 'Second']) {
      const user = new User(name);
      await session.store(user, 'users/ann');
      await session.saveChanges();
      expect(database.document('users/ann').name).toBe(name);
      await session.delete(user);
      await session.saveChanges();
    }
    expect(database.compareExchangeItems()).toEqual([]);
  });
});

describe('a document whose vector hides its guard (CT-37, CT-42, CT-45)', () => {
  async function listed() {
    const world = setUp();
    await world.write({ 'users/ann': 'Ann' }, 'ClusterWide');
    const unguarded = world.other.openSession({
      transactionMode: 'ClusterWide',
      disableAtomicDocumentWritesInClusterWideTransaction: true,
    });
    await unguarded.store(new User('Anna'), 'users/ann');
    await unguarded.saveChanges();
    const session = world.openClusterWide();
    const [ann] = await session.advanced.loadStartingWith('users/', { documentType: User });
    expect(session.advanced.getChangeVectorFor(ann)).not.toContain('TRXN');
    return { ...world, session, ann };
  }

  test('is saved after a load by prefix', async () => {
    const { session, ann, database } = await listed();
    ann.name = 'Annie';
    await session.saveChanges();
    expect(database.document('users/ann').name).toBe('Annie');
  });

  test('is deleted after a load by prefix (AG-17)', async () => {
    const { session, ann, database } = await listed();
    await session.delete(ann);
    await session.saveChanges();
    expect([database.documents(), database.compareExchangeItems()]).toEqual([[], []]);
  });

  test('still conflicts with a guarded write made since', async () => {
    const { session, ann, write, database } = await listed();
    await write({ 'users/ann': 'Theirs' }, 'ClusterWide');
    ann.name = 'Mine';
    await expect(session.saveChanges()).rejects.toThrow(ClusterTransactionConcurrencyException);
    expect(database.document('users/ann').name).toBe('Theirs');
  });

  test('needs no look-up after a refresh, and nor does a guarded document', async () => {
    const { session, ann, write, sent } = await listed();
    await write({ 'admins/bob': 'Bob' }, 'ClusterWide');
    const [bob] = await session.advanced.loadStartingWith('admins/');
    await session.advanced.refresh(ann);
    ann.name = bob.name = 'Changed';
    sent.length = 0;
    await session.saveChanges();
    expect(sent.map(({ path }) => path)).toEqual(['/bulk_docs']);
  });
});

describe('optimistic concurrency in a cluster-wide session (CT-6)', () => {
  const reason = /not supported.*compares atomic guards/;

  test('is refused at the call that asks for it', async () => {
    const { open, openClusterWide } = setUp();
    expect(() => openClusterWide({ useOptimisticConcurrency: true })).toThrow(reason);
    expect(() => openClusterWide({ optimisticConcurrencyMode: 'WritesAndReads' })).toThrow(reason);
    expect(() => (open({ useOptimisticConcurrency: true }).advanced.transactionMode = 'ClusterWide')).toThrow(reason);
    const session = openClusterWide();
    expect(() => (session.advanced.useOptimisticConcurrency = true)).toThrow(reason);
    await expect(session.store(new User(), 'users/1', { changeVector: '' })).rejects.toThrow(reason);
    await expect(session.delete('users/1', 'A:1-x')).rejects.toThrow(reason);
    expect(session.advanced.hasChanges()).toBe(false);
  });

  test('is refused at the save if the mode changed after a vector was given', async () => {
    const session = setUp().open();
    await session.store(new User(), 'users/1', { changeVector: '' });
    session.advanced.transactionMode = 'ClusterWide';
    await expect(session.saveChanges()).rejects.toThrow(reason);
  });

  test('is not inherited from the store', () => {
    const session = setUp({ conventions: { optimisticConcurrencyMode: 'WritesAndReads' } }).open();
    expect(session.advanced.optimisticConcurrencyMode).toBe('WritesAndReads');
    session.advanced.transactionMode = 'ClusterWide';
    expect(session.advanced.optimisticConcurrencyMode).toBe('None');
  });

  test.each([
    { transactionMode: 'clusterwide' },
    { optimisticConcurrencyMode: 'writes' },
    { useOptimisticConcurrency: true, optimisticConcurrencyMode: 'None' },
  ])('cannot be lost to the mistake %j', (options) => {
    expect(() => setUp().open(options)).toThrow(InvalidArgumentException);
  });
});

describe('Known-Raft-Index', () => {
  const known = (sent) => sent.at(-1).headers['known-raft-index'];

  async function saved(world) {
    const session = world.openClusterWide();
    await session.store(new User('Ann'), 'users/ann');
    await session.saveChanges();
    return { session, index: String(world.database.compareExchangeItem('rvn-atomic/users/ann').index) };
  }

  test('follows a cluster-wide save into the session, later sessions and operations (CT-51)', async () => {
    const world = setUp();
    const { session, index } = await saved(world);
    expect(known(world.sent)).toBeUndefined();
    await session.load('users/1');
    expect(known(world.sent)).toBe(index);
    await world.open().load('users/1');
    expect(known(world.sent)).toBe(index);
    await world.store.operations.send(new GetCompareExchangeValueOperation('key'));
    expect(known(world.sent)).toBe(index);

    world.server.createDatabase('other');
    await world.store.openSession('other').load('users/1');
    expect(known(world.sent)).toBeUndefined();
  });

  test('is moved by neither a single-node save nor a lone compare-exchange (CT-50)', async () => {
    const world = setUp();
    const { index } = await saved(world);
    const session = world.open();
    await session.store(new User('Bob'), 'users/bob');
    await session.saveChanges();
    await world.store.operations.send(new PutCompareExchangeValueOperation('key', 1, 0));
    await session.load('users/1');
    expect(known(world.sent)).toBe(index);
  });

  test("rises to the guard of another store's document for a single-node save (CT-53)", async () => {
    const { open, write, sent, database } = setUp();
    await write({ 'users/ann': 'Ann' }, 'ClusterWide');
    const session = open();
    (await session.load('users/ann', User)).name = 'Anna';
    await session.saveChanges();
    expect(known(sent)).toBe(String(database.compareExchangeItem('rvn-atomic/users/ann').index));
  });

  test('ignores the TRXN entry of another database (CT-53, AG-6)', async () => {
    const { open, write, sent, intercept } = setUp();
    await write({ 'users/ann': 'Ann' });
    intercept('/docs', async (_request, forward) => {
      const reply = await forward();
      return { ...reply, body: reply.body.replace('"@change-vector":"', '$&TRXN:999-AAAAAAAAAAAAAAAAAAAAAA, ') };
    });
    const session = open();
    (await session.load('users/ann', User)).name = 'Anna';
    await session.saveChanges();
    expect(sent.at(-1).body).toContain('TRXN:999');
    expect(known(sent)).toBeUndefined();
  });

  test('starts again when the database does', async () => {
    const world = setUp();
    await saved(world);
    const { server } = world.store.maintenance;
    await server.send(new DeleteDatabasesOperation({ databaseNames: ['SHOP'], hardDelete: true }));
    await server.send(new CreateDatabaseOperation({ databaseName: 'shop' }));
    expect(await world.open().load('users/ann')).toBeNull();
    expect(known(world.sent)).toBeUndefined();
  });
});
