import { GetCompareExchangeValueOperation } from 'ravenkit';
import { idsIn, shop, wire } from './support.js';

const exported = (id, more = {}) => ({ name: 'Ann', '@metadata': { '@id': id, '@collection': 'Users', ...more } });

describe('seed', () => {
  test.each([
    ['a document', { id: 'users/ann', name: 'Ann' }],
    ['an array', [{ id: 'users/ann', name: 'Ann' }]],
    ['arrays by collection', { Users: [{ id: 'users/ann', name: 'Ann' }], Orders: [] }],
    ['an export', [exported('users/ann', { '@change-vector': 'A:9-elsewhere', '@flags': 'HasRevisions' })]],
    ['a reply', { Results: [exported('users/ann')], Includes: {}, IncludedPaths: ['boss'], TotalResults: 1 }],
  ])('stores the same from %s, and leaves it unchanged', (_, data) => {
    const [server, before] = [shop(), JSON.stringify(data)];
    server.seed(data);
    const stamps = { '@change-vector': expect.stringMatching(/^A:1-/), '@last-modified': expect.any(String) };
    expect(server.database().documents()).toEqual([exported('users/ann', stamps)]);
    expect(server.database().compareExchangeItems()).toEqual([]);
    expect(JSON.stringify(data)).toBe(before);
  });

  test("takes a reply's includes too, each once", () => {
    const server = shop();
    const Includes = { 'users/ann': exported('users/ann'), 'users/bob': exported('users/bob'), 'users/none': null };
    server.seed({ Results: [exported('users/ann')], Includes });
    expect(idsIn(server)).toEqual(['users/ann', 'users/bob']);
  });

  test('creates the database, on every node', () => {
    const server = shop({ nodes: 3 });
    server.seed({ id: 'users/ann' }, { database: 'crm' });
    expect(server.database('crm', { node: 'C' }).documents()).toHaveLength(1);
  });

  test('gives dates back as dates, and keeps the digits of a bigint', async () => {
    const [server, at] = [shop(), new Date('2030-01-31T12:00:00.123Z')];
    server.seed({ Users: [{ id: 'a', visits: [{ at }], big: 2n ** 63n - 1n }], '@compareExchange': { last: { at } } });
    const store = server.createStore();
    expect((await store.openSession().load('a')).visits).toEqual([{ at }]);
    expect((await store.operations.send(new GetCompareExchangeValueOperation('last'))).value).toEqual({ at });
    expect((await wire(server)('GET', '/docs?id=a')).body).toContain('.1230000Z"}],"big":9223372036854775807,');
  });

  test('takes items with metadata as an array', () => {
    const [server, metadata] = [shop(), { '@expires': '2999-01-01T00:00:00Z' }];
    server.seed({ '@compareExchange': [{ key: 'Emails/Ann', value: 'users/ann', metadata }] });
    expect(server.database().compareExchangeItems()).toEqual([
      { key: 'emails/ann', index: 2, value: 'users/ann', metadata },
    ]);
  });

  test('with guards, makes the second of two cluster-wide saves fail, also over a guard left behind', async () => {
    const server = shop({ rules: 'server' });
    server.seed({ id: 'users/ann' }, { guards: true });
    await wire(server)('DELETE', '/docs?id=users/ann');
    server.seed({ id: 'users/ann' }, { guards: true });
    const [guard] = server.database().compareExchangeItems();
    expect(server.database().document('users/ann')['@metadata']['@change-vector']).toContain(`TRXN:${guard.index}-`);

    const sessions = [1, 2].map(() => server.createStore().openSession({ transactionMode: 'ClusterWide' }));
    for (const session of sessions) (await session.load('users/ann')).name = 'changed';
    await sessions[0].saveChanges();
    await expect(sessions[1].saveChanges()).rejects.toMatchObject({ name: 'ClusterTransactionConcurrencyException' });
  });

  test.each([false, true])('moves every generator of ids past its own (guards: %s)', async (guards) => {
    const server = shop({ nodes: 2 });
    const ids = ['users/40-A', 'Users/7-B', 'users/5', 'users/0000000000000000090-A', `users/${'9'.repeat(30)}`];
    const hiLo = { Max: 64, '@metadata': { '@id': 'Raven/Hilo/orders', '@collection': '@hilo' } };
    server.seed([...ids.map((id) => ({ id })), hiLo], { guards });
    const [a, b] = [wire(server, 0), wire(server, 1)];
    expect((await b('GET', '/hilo/next?tag=users')).json.Low).toBe(41);
    expect((await a('GET', '/hilo/next?tag=orders')).json.Low).toBe(65);
    expect((await a('PUT', '/docs?id=users|', {})).json.Id).toBe('users/6');
    expect(Number(/\d+/.exec((await a('PUT', '/docs?id=users/', {})).json.Id)[0])).toBeGreaterThan(90);
  });

  test('needs a majority', () => {
    const server = shop({ nodes: 3 });
    server.stopNode('A');
    server.seed({ id: 'users/ann' }, { guards: true });
    expect(server.database('shop', { node: 'C' }).documents()).toHaveLength(1);
    server.stopNode('B');
    expect(() => server.seed({ id: 'users/bob' })).toThrow('none of its nodes is with a majority');
  });

  const circular = { id: 'users/b', friends: [] };
  circular.friends.push(circular);
  const second = (document) => [{ id: 'users/a' }, document];

  test.each([
    ['document 2: it has no id', second({ Id: 'users/b' })],
    ['document 2: its id must be text such as "users/1", but is 2', second({ id: 2 })],
    ['document 2: it must be an object, but is null', second(null)],
    ['it has two ids', second({ ...exported('users/b'), id: 'users/c' })],
    ['it has no collection', second({ id: 'b' })],
    ['asks the server to complete it', second({ id: 'users|' })],
    ['cannot contain control characters', second({ id: 'users/\n' })],
    ["'USERS/A' was already given in document 1", second({ id: 'USERS/A' })],
    ["the database already has 'users/Kept'", second({ id: 'users/Kept' })],
    ["'tags' is a Set", second({ id: 'users/b', tags: new Set(['a']) })],
    ["'a.0' is NaN", second({ id: 'users/b', a: [NaN] })],
    ["'friends.0' is a circular reference", second(circular)],
    ['expiration date format', second(exported('users/b', { '@expires': 'soon' }))],
    ["has '@attachments'", second(exported('users/b', { '@attachments': [] }))],
    ['projection', { Results: [exported('users/b', { '@projection': true })] }],
    ['document 1 of Orders: it is listed under "Orders"', { Orders: [exported('users/b')] }],
    ['a map by id', { 'users/a': { name: 'Ann' } }],
    ['a document with no id', { name: 'Ann' }],
    ["'Results' marks a RavenDB reply, but 'Users'", { Results: [], Users: [{ id: 'a' }] }],
    ['database dump', { BuildVersion: 72, Docs: [] }],
    ['it is a snapshot', shop().snapshot()],
    ['it is a Map', new Map([['Users', []]])],
    ['it is "users.json"', 'users.json'],
    ["item 'rvn-atomic/a': it is an atomic guard", { Users: [{ id: 'a' }], '@compareExchange': { 'rvn-atomic/a': 1 } }],
    ["the database already has 'kept'", { Users: [{ id: 'a' }], '@compareExchange': { kept: 1 } }],
    ["item 1: it has no 'value'", { '@compareExchange': [{ key: 'a' }] }],
    ['cannot exceed 512 bytes', second({ id: `users/${'b'.repeat(500)}` }), { guards: true, database: 'new' }],
    ["no option 'guard'", [], { guard: true }],
  ])('writes nothing and says: %s', (words, data, options = {}) => {
    const server = shop();
    server.seed({ Users: [{ id: 'users/kept' }], '@compareExchange': { kept: 0 } });
    const before = server.snapshot();
    expect(() => server.seed(data, options)).toThrow(words);
    expect(server.snapshot()).toEqual(before);
  });
});
