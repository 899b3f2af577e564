import * as sdk from 'ravendb';
import { createRavenServer } from 'ravenkit/mocks';
import { officialClient } from '../support/official-client.js';

class User {
  constructor(fields = {}) {
    Object.assign(this, fields);
  }
}

class Users_ByName extends sdk.AbstractJavaScriptIndexCreationTask {
  constructor() {
    super();
    this.map('Users', (user) => ({ name: user.name }));
    this.index('name', 'Search');
  }
}

const joined = new Date(2025, 2, 15, 12);
let server, store, session;
const users = () => session.query(User);
const names = async (query) => (await query.all()).map(({ name }) => name);

beforeEach(async () => {
  server = createRavenServer({ databases: ['shop'] });
  store = officialClient.createStore({ url: server.urls[0], transport: 'in process', fetch: server.fetch }, 'shop');
  store.initialize();
  const setup = store.openSession();
  await setup.store(
    new User({ name: 'Ann', age: 30, city: 'Oslo', tags: ['a', 'b'], joined, 'nick name': 'A', email: 'emails/ann' }),
    'users/1',
  );
  await setup.store(
    new User({ name: 'Bob Lee', age: 9, city: 'Oslo', tags: ['a'], boss: 'users/1', order: 1 }),
    'users/2',
  );
  await setup.store(
    new User({ name: 'Cy', age: 50, city: 'Rome', home: { zip: 7 }, lines: [{ product: 'users/2' }] }),
    'users/3',
  );
  await setup.saveChanges();
  session = store.openSession();
});

afterEach(() => officialClient.dispose(store));

test.each([
  [
    'a subclause',
    (q) =>
      q
        .whereGreaterThan('age', 40)
        .orElse()
        .openSubclause()
        .whereLessThanOrEqual('age', 30)
        .whereNotEquals('name', 'ann')
        .closeSubclause(),
    ['Bob Lee', 'Cy'],
  ],
  ['the id', (q) => q.whereEquals('id', 'users/2'), ['Bob Lee']],
  ['an exact value', (q) => q.whereEquals('name', 'ann', true), []],
  ['odd names', (q) => q.whereEquals('nick name', 'a').orElse().whereEquals('order', 1), ['Ann', 'Bob Lee']],
  ['nested paths', (q) => q.whereEquals('home.zip', 7).whereExists('lines[].product'), ['Cy']],
  ['a negated list', (q) => q.not().whereIn('age', [9, 30]), ['Cy']],
  ['containsAny', (q) => q.containsAny('tags', ['a', 'z']), ['Ann', 'Bob Lee']],
  ['containsAll', (q) => q.containsAll('tags', ['a', 'b']), ['Ann']],
  ['an open range', (q) => q.whereBetween('age', null, 30), ['Ann', 'Bob Lee']],
  ['dates', (q) => q.whereBetween('joined', new Date(2025, 2, 1), new Date(2025, 3, 1)), ['Ann']],
  [
    'text functions',
    (q) => q.whereStartsWith('name', 'b').whereEndsWith('name', 'EE').whereRegex('name', 'b l'),
    ['Bob Lee'],
  ],
  ['a search', (q) => q.search('name', 'lee c*'), ['Bob Lee', 'Cy']],
  ['a search for all words', (q) => q.search('name', 'lee c*', 'AND'), []],
  ['an order and a page', (q) => q.orderByDescending('age', 'Long').skip(1), ['Ann', 'Bob Lee']],
  ['a wait', (q) => q.waitForNonStaleResults().orderBy('name', 'AlphaNumeric').take(1), ['Ann']],
])('finds users by %s (QRY-6)', async (_, build, expected) => {
  expect(await names(build(users()))).toEqual(expected);
});

test('counts, and fills in statistics (QRY-2, QRY-3)', async () => {
  let statistics;
  await users()
    .whereEquals('city', 'Oslo')
    .statistics((given) => (statistics = given))
    .first();
  expect(statistics).toMatchObject({ totalResults: 2, isStale: false, indexTimestamp: new Date(server.clock.now()) });
  expect(await users().count()).toBe(3);
  expect(await users().whereEquals('age', 1).any()).toBe(false);
  expect(await users().randomOrdering("it's").all()).toHaveLength(3);
});

test('tracks what it finds, and serves a repeated query from its cache (QRY-4)', async () => {
  const ann = () => store.openSession().query(User).whereEquals('name', 'Ann').single();
  await ann();
  expect((await ann()).joined).toEqual(joined);
  expect(server.requests.at(-1).status).toBe(304);
  (await users().whereEquals('name', 'Ann').single()).age = 31;
  await session.saveChanges();
  expect((await ann()).age).toBe(31);
});

test('projects (QRY-7)', async () => {
  await session.store(new User({ name: 'Di', city: 'Rome' }), 'users/4');
  await session.saveChanges();
  // The client also selects each document's nested types, which would set Ann's row apart.
  const cities = () => users().whereNotEquals('name', 'Ann').selectFields('city').distinct();
  expect(await cities().all()).toEqual(['Oslo', 'Rome']);
  expect(await cities().count()).toBe(2);
  expect(await users().selectFields(['id', 'joined']).first()).toMatchObject({ id: 'users/1', joined });
  expect(await users().whereEquals('age', 50).selectFields('home.zip').all()).toEqual([7]);
});

test('groups', async () => {
  const byCity = users().groupBy('city').selectKey().selectSum(new sdk.GroupByField('age', 'years'));
  expect(await byCity.whereGreaterThan('years', 0).orderByDescending('years', 'Long').all()).toMatchObject([
    { city: 'Rome', years: 50 },
    { city: 'Oslo', years: 39 },
  ]);
  expect(
    await users().groupBy('tags[]').selectKey(null, 'tag').selectCount().orderByDescending('count').all(),
  ).toMatchObject([
    { tag: 'a', count: 2 },
    { tag: 'b', count: 1 },
  ]);
});

test('includes documents and compare-exchange items, and filters by one (QRY-19)', async () => {
  await store.operations.send(new sdk.PutCompareExchangeValueOperation('emails/ann', 'users/1', 0));
  session = store.openSession({ transactionMode: 'ClusterWide' });
  await users().whereEquals('age', 50).include('lines[].product').all();
  const query = users().whereEquals('id', sdk.CmpXchg.value('emails/ann'));
  expect(await names(query.include((builder) => builder.includeCompareExchangeValue('email')))).toEqual(['Ann']);
  expect((await session.load('users/2')).name).toBe('Bob Lee');
  expect((await session.advanced.clusterTransaction.getCompareExchangeValue('emails/ann')).value).toBe('users/1');
  expect(session.advanced.numberOfRequests).toBe(2);
});

test('runs raw and lazy queries, and raises their errors (QRY-5)', async () => {
  const raw = (text) => session.advanced.rawQuery(text, User);
  expect(await names(raw('from Users u where u.age > $n').addParameter('n', 10).take(1))).toEqual(['Ann']);
  expect(await users().whereEquals('city', 'Rome').lazily().getValue()).toMatchObject([{ name: 'Cy' }]);
  await expect(raw('from Users where').all()).rejects.toMatchObject({ name: 'InvalidQueryException' });
  await expect(raw("from index 'Nope'").all()).rejects.toMatchObject({ name: 'IndexDoesNotExistException' });
});

test('deletes by query, and meets a stale index (QRY-20, QRY-23)', async () => {
  const remove = async () =>
    (await store.operations.send(new sdk.DeleteByQueryOperation('from Users where age > 10'))).waitForCompletion();
  await store.maintenance.send(new sdk.StopIndexingOperation());
  await session.delete('users/3');
  await session.saveChanges();
  await expect(remove()).rejects.toThrow('Index is stale');
  await store.maintenance.send(new sdk.StartIndexingOperation());
  await remove();
  expect(await names(users())).toEqual(['Bob Lee']);
});

test("gets through an application's index start-up", async () => {
  const send = (operation) => store.maintenance.send(operation);
  const index = new Users_ByName();
  const definition = () => Object.assign(index.createIndexDefinition(), { name: index.getIndexName() });
  await store.executeIndex(index);
  await sdk.IndexCreation.createIndexes([index], store);

  expect(await send(new sdk.GetIndexNamesOperation(0, 10))).toEqual(['Users/ByName']);
  expect((await send(new sdk.GetIndexOperation('Users/ByName'))).maps).toEqual(definition().maps);
  expect(await send(new sdk.GetIndexesOperation(0, 10))).toMatchObject([{ fields: { name: { indexing: 'Search' } } }]);
  expect(await send(new sdk.IndexHasChangedOperation(definition()))).toBe(false);
  expect(await send(new sdk.IndexHasChangedOperation(Object.assign(definition(), { fields: {} })))).toBe(true);
  expect(await send(new sdk.GetIndexStatisticsOperation('Users/ByName'))).toMatchObject({
    isStale: false,
    state: 'Normal',
  });
  expect((await send(new sdk.GetStatisticsOperation())).indexes).toMatchObject([
    { name: 'Users/ByName', isStale: false },
  ]);
  expect(await send(new sdk.GetIndexErrorsOperation())).toEqual([{ name: 'Users/ByName', errors: [] }]);
  await expect(session.query(User, Users_ByName).all()).rejects.toThrow("queries on the index 'Users/ByName'");

  await send(new sdk.DeleteIndexOperation('Users/ByName'));
  expect(await send(new sdk.GetIndexNamesOperation(0, 10))).toEqual([]);
});
