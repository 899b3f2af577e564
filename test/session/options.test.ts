import {
  ConfigureExpirationOperation,
  CreateDatabaseOperation,
  DeleteByQueryOperation,
  DeleteDatabasesOperation,
  DocumentStore,
  GetCompareExchangeValuesOperation,
  GetStatisticsOperation,
  InvalidArgumentException,
} from 'ravenkit';
import { setUp, User } from './support.js';

const work = () => {};

test.each([
  [
    'useOptimisticConcurrency',
    () => new DocumentStore('http://127.0.0.1:1', 'shop', { useOptimisticConcurrency: true }),
  ],
  ['transactionmode', ({ open }) => open({ transactionmode: 'ClusterWide' })],
  ['openSession takes an object', ({ store }) => store.openSession(true)],
  ['must be a boolean', ({ open }) => open({ disableAtomicDocumentWritesInClusterWideTransaction: 'false' })],
  ['controller.signal', ({ open }) => open({ signal: new AbortController() })],
  ['changevector', ({ open }) => open().store(new User(), 'users/1', { changevector: '' })],
  ['expectedChangeVector', ({ open }) => open().load('users/1', { expectedChangeVector: 'A:1-x' })],
  ['named index', ({ open }) => open().query({ index: class ByName {} })],
  ['no index class', ({ open }) => open().query(User, class ByName {})],
  ['documentType', ({ open }) => open().advanced.loadStartingWith('users/', User)],
  ['named replica', ({ open }) => open().advanced.waitForReplicationAfterSaveChanges({ replica: 2 })],
  ['named index', ({ open }) => open().advanced.waitForIndexesAfterSaveChanges({ index: 'A' })],
  [
    'disableAtomic',
    ({ store }) => store.transaction(work, { disableAtomicDocumentWritesInClusterWideTransaction: true }),
  ],
  ['must be a function', ({ store }) => store.transaction({ maxAttempts: 3 }, work)],
  ['named timeout', ({ store }) => store.locks.acquire('key', { leaseMs: 5, timeout: 5 })],
  ['must be a function', ({ store }) => store.locks.withLock('key', { leaseMs: 5 })],
  ['named timeout', ({ store }) => store.maintenance.send(new GetStatisticsOperation(), { timeout: 5 })],
  ['startsWith', ({ store }) => store.operations.send(new GetCompareExchangeValuesOperation({ startsWith: 'a' }))],
  ['getIndexQuery', ({ store, open }) => store.operations.send(new DeleteByQueryOperation(open().query(User)))],
  ['allowstale', ({ store }) => store.operations.send(new DeleteByQueryOperation('from Users', { allowstale: true }))],
  ['named enabled', () => new ConfigureExpirationOperation({ enabled: false })],
  ['databaseName', ({ store }) => store.maintenance.server.send(new CreateDatabaseOperation())],
  [
    'named fromNode',
    ({ store }) =>
      store.maintenance.server.send(new DeleteDatabasesOperation({ databaseNames: ['shop'], fromNode: 'B' })),
  ],
])('a call that cannot be honoured says "%s", and sends nothing (%#)', async (words, call) => {
  const world = setUp();
  const error = await Promise.resolve(world)
    .then(call)
    .catch((reason) => reason);
  expect(error).toBeInstanceOf(InvalidArgumentException);
  expect(error.message).toContain(words);
  expect(world.sent).toEqual([]);
});

test.each(['customFetch', 'localToServerFieldNameConverter', 'useOptimisticConcurency'])(
  'the convention %s is refused, also after initialize',
  (name) => {
    const store = setUp().store.initialize();
    store.conventions[name] = work;
    expect(() => store.openSession()).toThrow(`There is no convention named ${name}.`);
  },
);

test('options that are undefined, or that ask for what always holds, pass', async () => {
  const { open, store } = setUp();
  expect(await open({ noCaching: true, requestExecutor: undefined }).load('users/1')).toBeNull();
  const read = new GetCompareExchangeValuesOperation({ keys: ['a'], materializeMetadata: true });
  expect(await store.operations.send(read, null)).toEqual({ a: null });
});
