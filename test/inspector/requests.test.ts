import { send } from '../listener/helpers.js';
import { loseRace, openShop, user } from './support.js';

const detailOf = (shop, { number }) => shop.ask('requests/detail', { key: number });

describe('a 409', () => {
  test('on a guard gives both indexes and the request that won', async () => {
    const shop = await openShop();
    const { winner, loser, expected, found } = await loseRace(shop);
    const change = { key: String(winner.number), summary: 'wrote users/ann' };
    expect(await detailOf(shop, loser)).toMatchObject({
      status: 409,
      clashes: [{ kind: 'item', key: 'rvn-atomic/users/ann', expected, found, change }],
    });
    expect((await shop.ask('requests/list', { group: 'conflicts' })).rows).toMatchObject([
      { key: String(loser.number) },
    ]);
  });

  test('on a document gives both vectors, also once the other request has left the log', async () => {
    const shop = await openShop();
    await shop.put('users/ann');
    const expected = shop.vectorOf('users/ann');
    const winner = await shop.put('users/ann');
    for (let n = 0; n < 1000; n++) await shop.call('GET', '/docs?id=none');
    const loser = await shop.batch([{ Type: 'PUT', Id: 'users/ann', Document: user(), ChangeVector: expected }]);

    const found = shop.vectorOf('users/ann');
    expect((await detailOf(shop, loser)).clashes).toEqual([
      { kind: 'document', key: 'users/ann', expected, found, changedBy: winner.number, change: null },
    ]);
    expect(await detailOf(shop, winner)).toBeNull();
  });
});

describe('the list of requests', () => {
  test("runs newest first, with unknown databases' requests and without other databases'", async () => {
    const shop = await openShop({ databases: ['shop', 'blog'] });
    for (const database of ['shop', 'blog', 'shpo']) await shop.put('users/ann', user(), { database });
    expect((await shop.ask('requests/list', { database: 'shop' })).rows).toMatchObject([
      { key: '3', summary: 'DatabaseDoesNotExistException' },
      { key: '1', method: 'PUT', path: '/docs?id=users/ann', summary: 'wrote users/ann' },
    ]);
  });

  test('pages by number and searches bodies', async () => {
    const shop = await openShop();
    for (let n = 1; n <= 120; n++) await shop.put('users/ann', user({ visit: `v${n}.` }));
    const second = await shop.ask('requests/list', { cursor: (await shop.ask('requests/list')).next });
    expect([second.rows[0].key, second.rows.at(-1).key]).toEqual(['70', '21']);
    expect((await shop.ask('requests/list', { cursor: second.previous })).rows[0].key).toBe('120');
    expect((await shop.ask('requests/list', { search: 'v7.' })).rows).toMatchObject([{ key: '7' }]);
  });
});

test('cookies and credentials are not passed on', async () => {
  const shop = await openShop();
  await send(`${shop.url}/databases/shop/stats`, { headers: { cookie: 'a=b', authorization: 'c', 'x-app': 'd' } });
  const { headers } = await detailOf(shop, { number: 1 });
  expect(Object.fromEntries(headers)).toMatchObject({ cookie: '(hidden)', authorization: '(hidden)', 'x-app': 'd' });
});
