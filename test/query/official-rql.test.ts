import * as official from 'ravendb';
import * as ravenkit from 'ravenkit';
import { createRavenServer } from 'ravenkit/mocks';

class User {}

const server = createRavenServer({ databases: ['shop'] });
const theirs = new official.DocumentStore(server.urls[0], 'shop');
theirs.conventions.customFetch = server.fetch;
theirs.conventions.disableTopologyUpdates = true;
theirs.initialize();
afterAll(() => theirs.dispose());

const programs = [
  (q) => q,
  (_, __, session) => session.query({ collection: "Ann's" }),
  (_, __, session) => session.query({ indexName: 'Users/ByName', documentType: User }),
  (_, __, session) => session.query({}),
  (_, __, session) => session.advanced.rawQuery('from Users where a = $a').addParameter('$a', 1).skip(1),
  (q) => q.whereEquals('id', 'users/1').whereEquals('name', 'Ann', true).whereNotEquals('a.b', null),
  (q) => q.whereEquals('first name', '').whereEquals('order', 0).whereEquals('@metadata.@expires', false),
  (q) => q.whereEquals('lines[].product', 'p').whereGreaterThan('at', new Date(1e12)),
  (q) => q.whereGreaterThanOrEqual('a', 1).whereLessThan('a', 2, true).whereLessThanOrEqual('a', 3),
  (q) => q.whereGreaterThan('a', null).whereLessThan('a', null).whereBetween('a', null, null).whereBetween('a', 0, 1),
  (q) => q.whereIn('a', [1, 2], true).containsAny('b', ['x']).containsAll('c', ['x', 'y']),
  (q) => q.containsAll('c', []),
  (q) => q.whereStartsWith('id', 'u').whereEndsWith('a', 'z', true).whereRegex('a', '^b').whereExists('c'),
  (q) => q.search('a', 'x y').whereEquals('b', 1).search('a', 'x y', 'AND').andAlso().whereEquals('c', 1),
  (q) => q.openSubclause().search('a', 'x').closeSubclause().whereEquals('b', 1),
  (q) => q.not().whereEquals('a', 1).not().whereNotEquals('b', 1).not().not().whereIn('c', [1]),
  (q) => q.not().whereIn('a', [1]).orElse().not().whereStartsWith('b', 'x'),
  (q) => q.not().whereExists('a'),
  (q) => q.not().openSubclause().not().whereLessThan('a', 1).orElse().whereEquals('b', 2).closeSubclause(),
  (q) => q.orElse().whereEquals('a', 1).orElse().whereEquals('b', 1).andAlso(true).whereEquals('c', 1),
  (q, sdk) => q.whereEquals('id', sdk.CmpXchg.value('emails/ann')),
  (q) => q.orderBy('a', 'Long').orderByDescending('b').orderByDescending('c', 'Double').orderBy('id', 'AlphaNumeric'),
  (q) => q.randomOrdering().randomOrdering('seed'),
  (q) => q.whereEquals('a', 1).skip(2).take(3),
  (q) => q.take(0),
  (q) => q.selectFields(['name', 'id', 'a.b']).whereEquals('a', 1).orderBy('a'),
  (q) => q.selectFields('name'),
  (q) => q.distinct(),
  (q) => q.include('boss').include('a.b').include('lines[].product').include('boss').take(1),
  (q) => q.include((builder) => builder.includeDocuments('boss').includeCompareExchangeValue('email')),
  (q) => q.groupBy('a', 'b.c').selectKey('a').selectCount().whereGreaterThan('count', 1).orderBy('count', 'Long'),
  (q) => q.groupBy('a').selectKey().selectCount('size'),
  (q, sdk) => q.groupBy('a').selectSum(new sdk.GroupByField('n', 'total'), { fieldName: 'm' }),
];

function sentBy(store, sdk, program) {
  const session = store.openSession();
  const { query, queryParameters } = program(session.query(User), sdk, session).getIndexQuery();
  const values = Object.entries(queryParameters).map(([name, value]) => [name, value ?? null]);
  return { query, values: JSON.stringify(values) };
}

test.each(programs.map((program, place) => [place, program]))(
  "program %i gives the official client's RQL and parameters (QRY-6)",
  (_, program) => {
    expect(sentBy(server.createStore('shop'), ravenkit, program)).toEqual(sentBy(theirs, official, program));
  },
);
