import {
  DocumentStore,
  GetDetailedStatisticsOperation,
  GetStatisticsOperation,
  InvalidArgumentException,
  PutCompareExchangeValueOperation,
  RavenTimeoutException,
} from 'ravenkit';
import { setUp, User } from './support.js';

describe('set-up', () => {
  const url = 'http://127.0.0.1:1';

  test('a bad URL or convention, or no database, is named', () => {
    expect(() => new DocumentStore('localhost', 'shop').initialize()).toThrow(InvalidArgumentException);
    expect(() => new DocumentStore(url, 'shop', { conventions: { useOptimistic: true } })).toThrow(/useOptimistic\./);
    expect(() => new DocumentStore(url).openSession()).toThrow(/name of a database/);
  });

  test('authOptions may be the third argument or be assigned, until the first use', () => {
    expect(() => new DocumentStore(url, 'shop', { type: 'pem', certificate: 'x' }).initialize()).toThrow(/need https/);
    const store = new DocumentStore(url, 'shop');
    store.authOptions = { ca: 'x' };
    expect(() => store.openSession()).toThrow(/need https/);
    store.authOptions = undefined;
    store.openSession();
    expect(() => (store.authOptions = {})).toThrow(/frozen after initialize/);
    expect(() => (store.conventions.disableTopologyUpdates = true)).toThrow(/frozen after initialize/);
  });

  test('disableTopologyUpdates sends no topology request', async () => {
    const { open, server } = setUp({ conventions: { disableTopologyUpdates: true } });
    await open().load('users/1');
    expect(server.requests.map(({ url }) => url)).toEqual(['/databases/shop/docs?id=users%2F1']);
  });

  test('a registered class is used for documents that name it', async () => {
    class Member {}
    const { open, store, write } = setUp();
    await write({ 'users/ann': 'Ann' });
    expect(await open().load('users/ann')).toStrictEqual({ id: 'users/ann', name: 'Ann' });
    store.conventions.registerEntityType(Member, 'User');
    await open().load('users/ann', User);
    expect(await open().load('users/ann')).toBeInstanceOf(Member);
    await expect(open().load('users/ann', 7)).rejects.toThrow(/must be a constructor/);
  });

  test('executors reach the database that they are given', async () => {
    const { store, server } = setUp();
    server.createDatabase('other');
    await store.operations.forDatabase('other').send(new PutCompareExchangeValueOperation('key', 1, 0));
    const count = async (executor) =>
      (await executor.send(new GetDetailedStatisticsOperation())).countOfCompareExchange;
    expect([await count(store.maintenance), await count(store.maintenance.forDatabase('other'))]).toEqual([0, 1]);
  });
});

describe('limits', () => {
  test('a request over the limit is not sent, and the limit can be raised', async () => {
    const { open, sent } = setUp({ conventions: { maxNumberOfRequestsPerSession: 1 } });
    const session = open();
    await session.load('users/1');
    await session.store(new User(), 'users/1');
    await expect(session.saveChanges()).rejects.toThrow(/maximum number of requests \(1\)/);
    expect(sent).toHaveLength(1);
    session.advanced.maxNumberOfRequestsPerSession = 2;
    await session.saveChanges();
    expect(session.advanced.numberOfRequests).toBe(2);
  });

  test('a signal stops sessions and operations', async () => {
    const { open, store, sent } = setUp();
    const signal = AbortSignal.abort(new Error('Stop'));
    const session = open({ signal });
    await session.delete('users/2');
    await expect(session.load('users/1')).rejects.toThrow('Stop');
    await expect(session.saveChanges()).rejects.toThrow('Stop');
    await expect(store.maintenance.send(new GetStatisticsOperation(), { signal })).rejects.toThrow('Stop');
    expect(sent).toEqual([]);
  });

  test.each([
    ['a session', {}, ({ open }) => open({ timeoutMs: 200 }).load('users/1')],
    ['an operation', {}, ({ store }) => store.maintenance.send(new GetStatisticsOperation(), { timeoutMs: 200 })],
    ['the conventions', { requestTimeout: 200 }, ({ open }) => open().load('users/1')],
  ])('the timeout of %s ends a hung request', async (_what, conventions, call) => {
    const world = setUp({ clock: undefined, maxAttempts: 1, conventions });
    world.holdReply('/databases/shop/');
    const error = await call(world).catch((thrown) => thrown);
    expect([error, error.cause]).toContainEqual(expect.any(RavenTimeoutException));
  });

  test('waits for replicas and indexes go in the query string (REP-14, REP-16, NET-22)', async () => {
    const { open, sent, intercept } = setUp();
    const session = open();
    const saveAndGetQuery = async () => {
      await session.delete('users/1');
      intercept('bulk_docs', ({ url }, forward) => forward({ url: url.split('?')[0] }));
      await session.saveChanges();
      return [...sent.at(-1).query].map((pair) => pair.join('='));
    };
    session.advanced.waitForReplicationAfterSaveChanges();
    expect(await saveAndGetQuery()).toEqual([
      'waitForReplicasTimeout=00:00:15',
      'throwOnTimeoutInWaitForReplicas=true',
      'numberOfReplicasToWaitFor=1',
    ]);
    session.advanced.waitForReplicationAfterSaveChanges({ majority: true, timeout: 1500, throwOnTimeout: false });
    session.advanced.waitForIndexesAfterSaveChanges({ indexes: ['Users/A&B', 'C'] });
    expect(await saveAndGetQuery()).toEqual([
      'waitForReplicasTimeout=00:00:01.500',
      'throwOnTimeoutInWaitForReplicas=false',
      'numberOfReplicasToWaitFor=majority',
      'waitForIndexesTimeout=00:00:15',
      'waitForIndexThrow=true',
      'waitForSpecificIndex=Users/A&B',
      'waitForSpecificIndex=C',
    ]);
  });
});

describe('disposal', () => {
  test('using ends a session without saving', async () => {
    const { open, sent } = setUp();
    const sessions = [open(), open()];
    {
      using first = sessions[0];
      await using second = sessions[1];
      await first.store(new User(), 'users/1');
      await second.store(new User(), 'users/2');
    }
    for (const session of sessions) await expect(session.saveChanges()).rejects.toThrow(/session has been disposed/);
    expect(sent).toEqual([]);
  });

  test('await using ends a store and its sessions', async () => {
    const { store, open, database } = setUp();
    const session = open();
    {
      await using held = store;
      await held.openSession().store(new User());
    }
    expect(database.document('Raven/Hilo/users').Max).toBe(1);
    expect(() => open()).toThrow(/disposed/);
    await expect(session.load('users/1')).rejects.toThrow(/disposed/);
    await expect(store.maintenance.send(new GetStatisticsOperation())).rejects.toThrow(/disposed/);
  });
});
