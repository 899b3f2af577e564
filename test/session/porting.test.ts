import * as official from 'ravendb';
import * as ravenkit from 'ravenkit';
import { createRavenServer } from 'ravenkit/mocks';
import { setUp, User } from './support.js';

function officialStore(server) {
  const store = new official.DocumentStore(server.urls[0], 'shop');
  store.conventions.customFetch = server.fetch;
  return store.initialize();
}

describe.each([
  ['ravenkit', ravenkit, (server) => server.createStore('shop')],
  ['the official client', official, officialStore],
])('with %s', (_name, sdk, connect) => {
  let server, store;
  beforeEach(() => {
    server = createRavenServer({ databases: ['shop'] });
    store = connect(server);
  });
  afterEach(() => store.dispose());

  test('lazy compare-exchange reads share one request', async () => {
    await store.operations.send(new sdk.PutCompareExchangeValueOperation('a', 1, 0));
    await store.operations.send(new sdk.PutCompareExchangeValueOperation('b', { name: 'Bob' }, 0));
    const session = store.openSession({ transactionMode: 'ClusterWide' });
    const { lazily } = session.advanced.clusterTransaction;
    const one = lazily.getCompareExchangeValue('a');
    const many = lazily.getCompareExchangeValues(['b', 'absent'], User);
    expect([one.isValueCreated(), session.advanced.numberOfRequests]).toEqual([false, 0]);

    (await one.getValue()).value = 2;
    const { b, absent } = await many.getValue();
    // The official client leaves the class out here.
    expect([b.value.name, b.value instanceof User]).toEqual(['Bob', sdk === ravenkit]);
    expect([absent, one.isValueCreated(), session.advanced.numberOfRequests]).toEqual([null, true, 1]);
    await session.saveChanges();
    // The official client does not save a change to such an item.
    expect(server.database().compareExchangeItems()[0]).toMatchObject({ key: 'a', value: sdk === ravenkit ? 2 : 1 });
  });

  test('a default operator joins the conditions, and must come before them', () => {
    const query = store.openSession({ noCaching: true }).query({ collection: 'Users' }).noCaching();
    query.usingDefaultOperator('OR').whereExists('a').whereExists('b').andAlso().whereExists('c').whereExists('d');
    expect(query.getIndexQuery().query).toBe("from 'Users' where exists(a) or exists(b) and exists(c) or exists(d)");
    expect(() => query.usingDefaultOperator('AND')).toThrow('before any where clause');
  });

  test('an IndexQuery says what to delete', async () => {
    const session = store.openSession();
    for (const name of ['Ann', 'Bob']) await session.store(new User(name), `users/${name}`);
    await session.saveChanges();
    const query = new sdk.IndexQuery();
    query.query = 'from Users where name = $name';
    query.queryParameters = { name: 'Ann' };
    await (await store.operations.send(new sdk.DeleteByQueryOperation(query))).waitForCompletion();
    expect(await store.openSession().query(User).all()).toMatchObject([{ name: 'Bob' }]);
  });
});

test('the conventions say how long a query waits for its index', async () => {
  const { open, sent } = setUp({ conventions: { waitForNonStaleResultsTimeout: 2000 } });
  await open().query(User).waitForNonStaleResults().all();
  expect(sent.at(-1).json.WaitForNonStaleResultsTimeout).toBe('00:00:02');
});

test.each(['lazily', 'eagerly', 'attachments', 'revisions'])('advanced.%s is refused by name', (name) => {
  expect(() => setUp().open().advanced[name]).toThrow(`ravenkit has no advanced.${name}.`);
});

test("the convention '@empty' stores a plain object as the official client does", async () => {
  const server = createRavenServer({ databases: ['shop'] });
  const conventions = { findCollectionNameForObjectLiteral: () => '@empty' };
  const stores = { ours: server.createStore('shop', { conventions }), theirs: officialStore(server) };
  for (const [id, store] of Object.entries(stores)) {
    const session = store.openSession({ transactionMode: 'ClusterWide' });
    await session.store({ name: 'Ann' }, id);
    await session.saveChanges();
    await store.dispose();
  }
  const [ours, theirs] = ['ours', 'theirs'].map((id) => server.database().document(id));
  expect(ours.name).toBe('Ann');
  expect(ours['@metadata']['@collection']).toBe(theirs['@metadata']['@collection']);
});
