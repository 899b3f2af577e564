import { shopWith } from './support.js';

const users = {
  'users/2': { name: 'Bob', age: 40, boss: 'users/1', email: 'emails/bob', address: { city: 'Oslo' } },
  'users/1': { name: 'Ann', age: 30, email: 'emails/ann', address: { city: 'Oslo' } },
  'users/3': { name: 'Cy', age: 50, boss: 'users/gone', address: { city: 'Rome' } },
};

test('answers with documents and statistics (QRY-1, QRY-2)', async () => {
  const { query, send } = await shopWith(users);
  const { status, json } = await query("from 'Users' where age > $p0", { p0: 40 });
  expect(status).toBe(200);
  expect(json).toEqual({
    TotalResults: 1,
    SkippedResults: 0,
    DurationInMs: 0,
    IncludedPaths: null,
    IndexName: 'Auto/Users/Byage',
    Results: (await send('GET', '/docs?id=users/3')).json.Results,
    Includes: {},
    IndexTimestamp: expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{7}$/),
    LastQueryTime: json.IndexTimestamp,
    IsStale: false,
    ResultEtag: expect.any(Number),
    NodeTag: 'A',
  });
});

test('serves GET, with parameters and paging in the URL', async () => {
  const { send } = await shopWith(users);
  const url = new URLSearchParams({
    query: 'from Users where age >= $n',
    parameters: '{"n":30}',
    start: '1',
    pageSize: '1',
  });
  expect((await send('GET', `/queries?${url}`)).json).toMatchObject({ TotalResults: 3, Results: [{ name: 'Bob' }] });
});

test('counts matches before paging (QRY-3)', async () => {
  const { query } = await shopWith(users);
  expect((await query('from Users limit 0')).json).toMatchObject({ TotalResults: 3, CappedMaxResults: 0, Results: [] });
});

test.each([
  ['limit 2', null, ['users/1', 'users/2']],
  ['limit 1, 1', null, ['users/2']],
  ['limit 1 offset 2', null, ['users/3']],
  ['offset 1', null, ['users/2', 'users/3']],
  ['limit $a, $b', { a: null, b: 1 }, ['users/1']],
  ['limit $a, $b', { a: 2, b: null }, ['users/3']],
])('pages by %s with %j (QRY-6)', async (paging, parameters, expected) => {
  expect(await (await shopWith(users)).ids(`from Users order by name ${paging}`, parameters)).toEqual(expected);
});

test('answers 304 until a result or an include changes (QRY-4)', async () => {
  const { send, put, putItem } = await shopWith(users);
  const ask = (etag?) =>
    send(
      'POST',
      '/queries',
      { Query: "from Users where name = 'Bob' include boss, cmpxchg(email)" },
      { 'if-none-match': etag },
    );
  const first = await ask();
  expect(first.body).toContain(`"ResultEtag":${first.headers.etag},`);
  expect((await ask(first.headers.etag)).status).toBe(304);
  expect((await ask(`"${first.headers.etag}"`)).status).toBe(304);

  for (const change of [
    () => put('users/1', {}),
    () => putItem('emails/bob', 1),
    () => put('users/4', { name: 'bob' }),
  ]) {
    const { etag } = (await ask()).headers;
    await change();
    expect((await ask(etag)).status).toBe(200);
  }
});

test('tells an unknown index, an unknown collection and a missing parameter apart (QRY-5)', async () => {
  const { query, ids, refusal } = await shopWith(users);
  expect(await query("from index 'Nope'")).toMatchObject({ status: 404, body: '' });
  expect(await ids('from Nope')).toEqual([]);
  expect(await refusal('from Users where age = $constructor', {})).toContain(
    "parameter 'constructor' was not provided",
  );
});

test('leaves content out of the results, but not of the includes, for metadataOnly', async () => {
  const { send } = await shopWith(users);
  const { json } = await send('POST', '/queries?metadataOnly=true', {
    Query: 'from Users where age = 40 include boss',
  });
  expect(json.Results).toEqual([{ '@metadata': expect.objectContaining({ '@id': 'users/2' }) }]);
  expect(json.Includes['users/1'].name).toBe('Ann');
});

test('includes documents and compare-exchange items (QRY-6)', async () => {
  const { query, putItem } = await shopWith({
    ...users,
    'orders/1': { lines: [{ by: 'users/2' }, { by: 'users/3' }] },
  });
  await putItem('emails/ann', 'users/1');
  const { json } = await query("from Users u include u.boss, cmpxchg('email')");
  expect(Object.keys(json.Includes)).toEqual(['users/1']);
  expect(json.IncludedPaths).toEqual(['boss']);
  expect(json.CompareExchangeValueIncludes).toMatchObject({
    'emails/ann': { Value: { Object: 'users/1' } },
    'emails/bob': { Value: null, Index: -1 },
  });
  expect(Object.keys((await query("from Orders include 'lines[].by'")).json.Includes)).toEqual(['users/2', 'users/3']);
});

test('reports the same vector as a load once the guard is gone', async () => {
  const { server, send, query } = await shopWith();
  await send.clusterWide(
    [{ Type: 'PUT', Id: 'users/1', Document: { '@metadata': { '@collection': 'Users' } } }],
    '?raft-request-id=1',
  );
  const [{ key, index }] = server.database('shop').compareExchangeItems();
  expect((await query('from Users')).body).toContain('TRXN');
  await send('DELETE', `/cmpxchg?key=${key}&index=${index}`);
  expect((await query('from Users')).json.Results).toEqual((await send('GET', '/docs?id=users/1')).json.Results);
});

describe('projections', () => {
  test('hold the selected names and are marked (QRY-7)', async () => {
    const { query } = await shopWith(users);
    const text =
      'from Users as u where age = 30 select u.name, id(u) as id, u.address.city, u.gone, @metadata.@collection as c, 1 as one';
    expect((await query(text)).json.Results).toEqual([
      {
        name: 'Ann',
        id: 'users/1',
        'address.city': 'Oslo',
        gone: null,
        c: 'Users',
        one: 1,
        '@metadata': expect.objectContaining({ '@projection': true, '@id': 'users/1' }),
      },
    ]);
  });

  test('give the whole content for the alias alone', async () => {
    expect(await (await shopWith(users)).rows('from Users u where age = 30 select u')).toEqual([users['users/1']]);
  });

  test('keep exact digits', async () => {
    const { query } = await shopWith({ 'things/1': '{"big":9007199254740993,"a":[{"p":1.50}]}' });
    expect((await query('from Things select big, a[].p')).body).toContain('{"big":9007199254740993,"a[].p":[1.50],');
  });

  test('read and write own members only', async () => {
    const { query, ids } = await shopWith({
      'things/1': { a: 1 },
      'things/2': '{"__proto__":{"x":1},"constructor":2}',
    });
    expect(await ids('from Things where exists(constructor) or exists(__proto__) or exists(a.toString)')).toEqual([
      'things/2',
    ]);
    const { body } = await query('from Things select constructor, __proto__');
    expect(body).toContain('{"constructor":null,"__proto__":null,');
    expect(body).toContain('{"constructor":2,"__proto__":{"x":1},');
  });

  test('drop duplicates for distinct, and say how many a page skipped', async () => {
    const { query, rows } = await shopWith(users);
    const text = 'from Users select distinct address.city as city';
    expect((await query(text)).json).toMatchObject({
      SkippedResults: 1,
      Results: [{ city: 'Oslo' }, { city: 'Rome' }],
    });
    expect(await rows(`${text} limit 1, 5`)).toEqual([{ city: 'Rome' }]);
    expect((await query(`${text} limit 0`)).json.TotalResults).toBe(2);
  });
});
