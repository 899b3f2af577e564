import { MARKUP, openShop, user, userId } from './support.js';

const keysOf = (page) => page.rows.map(({ key }) => key);

describe('the list of documents', () => {
  test('is grouped by collection, whatever the case, without emptied ones', async () => {
    const shop = await openShop();
    await shop.put('users/1');
    await shop.put('users/2', user({}, { '@collection': 'USERS' }));
    await shop.put('orders/1', user({}, { '@collection': 'Orders' }));
    await shop.put('carts/1', user({}, { '@collection': 'Carts' }));
    await shop.remove('carts/1');

    const groups = await shop.ask('documents/groups');
    expect(groups.map(({ label, count }) => `${label} ${count}`)).toEqual(['All documents 3', 'Orders 1', 'Users 2']);
    expect(keysOf(await shop.ask('documents/list', { group: groups[2].id }))).toEqual(['users/1', 'users/2']);
  });

  test.each([0, 1, 50, 51, 100, 173])('pages through %i in both directions, meeting each once', async (count) => {
    const shop = await openShop();
    await shop.putUsers(count);
    const walk = async (start, direction) => {
      const pages = [];
      for (let cursor = start; cursor !== null; cursor = pages.at(-1)[direction]) {
        pages.push(await shop.ask('documents/list', { cursor }));
      }
      return pages.map(keysOf);
    };
    const ids = Array.from({ length: count }, (_, n) => userId(n));
    expect((await walk('', 'next')).flat()).toEqual(ids);
    // The first page is always full, so it may repeat the start of the second.
    expect([...new Set((await walk('last', 'previous')).reverse().flat())]).toEqual(ids);
  });

  test('keeps a page in place while documents come and go before it', async () => {
    const shop = await openShop();
    await shop.putUsers(120);
    const { next: cursor } = await shop.ask('documents/list');
    await shop.remove(userId(49));
    await shop.remove(userId(3));
    await shop.put('a/1');
    expect(keysOf(await shop.ask('documents/list', { cursor }))[0]).toBe(userId(50));
  });

  test.each([
    ['USERS/A', ['users/ann']],
    ['zoë', ['users/bob']],
    ['.*', []],
    [MARKUP, ['users/ann']],
    ['"age":7', ['users/bob']],
  ])('searches ids and content for the plain text %s', async (search, expected) => {
    const shop = await openShop();
    await shop.put('users/ann', user({ bio: MARKUP }));
    await shop.put('users/bob', user({ name: 'ZOË', age: 7 }));
    expect(keysOf(await shop.ask('documents/list', { search }))).toEqual(expected);
  });
});

describe('a document', () => {
  test('has each entry of its change vector explained (CT-20, CT-25)', async () => {
    const shop = await openShop();
    const meanings = async () => {
      const { vector } = await shop.ask('documents/detail', { key: 'USERS/ann' });
      return Object.fromEntries(vector.map(({ name, meaning }) => [name, meaning]));
    };
    const index = (await shop.putGuarded('users/ann')).json.TransactionIndex;
    const guard = { [`TRXN:${index}`]: expect.stringContaining(`guard at index ${index}`) };
    expect(await meanings()).toEqual({ ...guard, 'RAFT:1': expect.stringContaining('Written by a cluster-wide') });

    await shop.put('users/ann');
    expect(await meanings()).toEqual({
      ...guard,
      'RAFT:1': expect.stringContaining('itself is a single-node write'),
      'A:2': expect.stringContaining('node A up to its change number (etag) 2'),
    });
  });

  test('that was deleted names the request that did it', async () => {
    const shop = await openShop();
    await shop.put('users/Ann');
    const { number } = await shop.remove('users/ann');
    const detail = await shop.ask('documents/detail', { key: 'users/ann' });
    expect(detail).toMatchObject({ id: 'users/Ann', state: 'tombstone', writtenBy: number, json: null });
  });

  test('that is very long is cut short, with its full length', async () => {
    const shop = await openShop();
    await shop.put('users/ann', user({ bio: 'x'.repeat(300_000) }));
    const { json } = await shop.ask('documents/detail', { key: 'users/ann' });
    expect(json.text).toHaveLength(200_000);
    expect(json.length).toBeGreaterThan(300_000);
  });

  test('is shown as each node holds it, until the nodes meet in a conflict', async () => {
    const shop = await openShop({ nodes: 2 });
    const on = (node) => shop.ask('documents/detail', { key: 'users/ann', node });
    shop.server.holdReplication();
    await shop.put('users/ann');
    expect((await on('A')).elsewhere).toEqual([{ node: 'B', comparison: 'has not received it' }]);
    expect(await on('B')).toMatchObject({ state: 'missing', elsewhere: [{ comparison: 'has a newer version' }] });

    await shop.put('users/ann', user({}, { '@collection': 'People' }), { node: 1 });
    expect((await on('A')).elsewhere[0].comparison).toBe('has a concurrent version');

    shop.server.releaseReplication();
    expect(await on('A')).toMatchObject({ state: 'conflict', marks: [{ kind: 'conflict' }] });
    expect(keysOf(await shop.ask('documents/list', { group: 'conflicts' }))).toEqual(['users/ann']);
  });
});
