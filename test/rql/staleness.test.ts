import { shopWith } from './support.js';

async function heldShop() {
  const shop = await shopWith({ 'users/1': { name: 'Ann' }, 'orders/1': { n: 1 } });
  await shop.send('POST', '/admin/indexes/stop');
  await shop.put('users/1', { name: 'Anne' });
  await shop.put('users/2', { name: 'Bob' });
  return shop;
}

/** Gives the final state of a delete by query. */
async function deleteByQuery({ send }, Query, options = 'allowStale=&details=') {
  const { status, json } = await send('DELETE', `/queries?${options}`, { Query });
  expect({ status, json }).toEqual({ status: 200, json: { OperationId: expect.any(Number), OperationNodeTag: 'A' } });
  return (await send('GET', `/operations/state?id=${json.OperationId}&nodeTag=A`)).json;
}

describe('a held index', () => {
  test('filters by what it saw, returns what is stored, and says that it is stale (QRY-8)', async () => {
    const { query, rows, send } = await heldShop();
    expect((await query("from Users where name = 'Bob'")).json).toMatchObject({ IsStale: true, Results: [] });
    expect(await rows("from Users where name = 'Ann'")).toEqual([{ name: 'Anne' }]);
    expect(await rows('from Users group by name')).toEqual([{ name: 'Ann' }]);
    expect((await query('from Orders where n = 1')).json.IsStale).toBe(false);
    expect((await send('GET', '/indexes/status')).json.Status).toBe('Paused');

    await send('POST', '/admin/indexes/start');
    expect((await query("from Users where name = 'Bob'")).json).toMatchObject({ IsStale: false, TotalResults: 1 });
  });

  test.each(['', "where id() = 'users/2'", "where id() in ('users/2')", "where startsWith(id(), 'users/')"])(
    'does not affect from Users %s (QRY-8)',
    async (clause) => {
      const { json } = await (await heldShop()).query(`from Users ${clause}`);
      expect([json.IsStale, json.Results.at(-1).name]).toEqual([false, 'Bob']);
    },
  );

  test('drops a deleted document from results at once, and from groups when it is released', async () => {
    const { rows, send } = await heldShop();
    for (const id of ['users/1', 'users/2', 'orders/1']) await send('DELETE', `/docs?id=${id}`);
    expect(await rows("from Users where name = 'Ann'")).toEqual([]);
    expect(await rows('from Users group by name select name, count()')).toEqual([{ name: 'Ann', Count: 1 }]);
    await send('POST', '/admin/indexes/start');
    expect(await rows('from Users group by name')).toEqual([]);
  });

  test('keeps a query waiting until it is released', async () => {
    const { query, send } = await heldShop();
    const waiting = query("from Users where name = 'Bob'", null, { WaitForNonStaleResults: true });
    await send('POST', '/admin/indexes/start');
    expect((await waiting).json).toMatchObject({ IsStale: false, TotalResults: 1 });
  });

  test.each([3000, '00:00:03'])('gives a stale answer after a wait of %j', async (WaitForNonStaleResultsTimeout) => {
    const { query, server } = await heldShop();
    const start = server.clock.now();
    const { json } = await query('from Users order by name', null, {
      WaitForNonStaleResults: true,
      WaitForNonStaleResultsTimeout,
    });
    expect([json.IsStale, server.clock.now() - start]).toEqual([true, 3000]);
  });
});

describe('delete by query', () => {
  test('deletes the matches and reports them (QRY-20, QRY-21, QRY-22)', async () => {
    const shop = await shopWith({ 'users/1': { n: 1 }, 'users/2': { n: 2 }, 'users/3': { n: 3 } });
    expect(await deleteByQuery(shop, 'from Users where n > 1 order by n desc limit 1', 'details=true')).toEqual({
      Status: 'Completed',
      Progress: null,
      Result: { Total: 1, Details: [{ Id: 'users/3' }] },
    });
    expect(await shop.ids('from Users')).toEqual(['users/1', 'users/2']);
    expect((await shop.send('GET', '/operations/state?id=99')).status).toBe(404);
  });

  test('faults on a stale index unless that is allowed (QRY-22, QRY-23)', async () => {
    const shop = await heldShop();
    expect(await deleteByQuery(shop, 'from Users where exists(name)')).toMatchObject({
      Status: 'Faulted',
      Result: {
        Type: 'System.InvalidOperationException',
        Message: expect.stringContaining('Index is stale'),
        StatusCode: 500,
      },
    });
    expect(await shop.ids('from Users')).toHaveLength(2);
    await deleteByQuery(shop, 'from Users where exists(name)', 'allowStale=true');
    expect(await shop.ids('from Users')).toEqual(['users/2']);
  });

  test('waits for the index as long as staleTimeout says (QRY-20)', async () => {
    const shop = await heldShop();
    const state = deleteByQuery(shop, 'from Users where exists(name)', 'staleTimeout=00:00:10');
    await shop.send('POST', '/admin/indexes/start');
    expect((await state).Result.Total).toBe(2);
  });

  test('leaves atomic guards behind (QRY-24)', async () => {
    const shop = await shopWith();
    const put = { Type: 'PUT', Id: 'users/1', Document: { '@metadata': { '@collection': 'Users' } } };
    await shop.send.clusterWide([put], '?raft-request-id=1');
    expect((await deleteByQuery(shop, 'from Users')).Result.Total).toBe(1);
    expect(shop.server.database('shop').compareExchangeItems()).toMatchObject([{ key: 'rvn-atomic/users/1' }]);
  });

  test('deletes nothing for groups or an unknown index', async () => {
    const shop = await shopWith({ 'users/1': {} });
    expect((await shop.send('DELETE', '/queries', { Query: 'from Users group by a' })).json.Message).toContain(
      'Only documents',
    );
    expect((await deleteByQuery(shop, "from index 'Nope'")).Result.Type).toContain('IndexDoesNotExistException');
    expect(await shop.ids('from Users')).toEqual(['users/1']);
  });

  test('remembers the last 1,000 operations', async () => {
    const { send } = await shopWith();
    for (let i = 0; i < 1001; i++) await send('DELETE', '/queries', { Query: 'from Users' });
    expect((await send('GET', '/operations/state?id=1')).status).toBe(404);
    expect((await send('GET', '/operations/state?id=2')).status).toBe(200);
  });
});

test.each([
  ['from Users', ['document * in users', 'writeOrder *']],
  ['from Users limit 0', ['document * in users']],
  ['from Users offset 2', ['document * in users']],
  ['from Orders', ['document * in orders']],
  ["from Users where id() = 'users/x'", ['document users/x']],
  ["from Users where startsWith(id(), 'Users/')", ['document users/* in users']],
  ["from Users where id() = cmpxchg('Key')", ['compareExchange key']],
  [
    'from Users where n = 1 include boss, cmpxchg(boss)',
    ['compareExchange users/9', 'document * in users', 'document users/9', 'index *'],
  ],
  ['from Users group by n', ['document * in users', 'index *']],
  ['from Users order by @metadata.@last-modified', ['document * in users', 'index *', 'writeOrder *']],
])('records what %s depends on', async (text, expected) => {
  const { server, ids } = await shopWith({ 'users/1': { n: 1, boss: 'users/9' }, 'users/2': {}, 'orders/1': {} });
  const [reads, writes] = [[], []];
  server.cluster.environment.journal.observer = (access) => {
    if (access.resource !== 'settings') (access.action === 'read' ? reads : writes).push(access);
  };
  await ids(text);
  const describe = ({ resource, key, prefix, collection }) =>
    `${resource} ${key}${prefix ? '*' : ''}${collection ? ` in ${collection}` : ''}`;
  expect(reads.map(describe).sort()).toEqual(expected);
  expect(writes).toEqual([]);
});
