import { openShop, user } from './support.js';

const keysIn = async (shop, group) => (await shop.ask('items/list', { group })).rows.map(({ key }) => key);
const GUARD = 'rvn-atomic/users/ann';

test('guards are set apart from the items on either side of them, and linked both ways (AG-1)', async () => {
  const shop = await openShop();
  await shop.putGuarded('Users/Ann');
  await shop.putGuarded('😀');
  for (const key of ['emails/ann', 'rvn-atomic0', 'zones/1']) await shop.putItem(key, 1);

  expect(await keysIn(shop, '')).toEqual(['emails/ann', 'rvn-atomic0', 'zones/1']);
  expect(await keysIn(shop, 'guards')).toEqual([GUARD, 'rvn-atomic/😀']);
  expect(await shop.ask('items/detail', { key: GUARD })).toMatchObject({ guards: 'Users/Ann', marks: [] });
  expect(await shop.ask('documents/detail', { key: 'users/ann' })).toMatchObject({ guard: { key: GUARD }, marks: [] });
});

const removeGuard = (shop) =>
  shop.call('DELETE', `/cmpxchg?key=${GUARD}&index=${shop.server.database().compareExchangeItem(GUARD).index}`);

test.each([
  ['a single-node delete', 'orphaned', 'document is gone', (shop) => shop.remove('users/ann')],
  ['a single-node write', 'out of step', 'single-node write', (shop) => shop.put('users/ann')],
  [
    'a cluster-wide write with guards off',
    'out of step',
    'does not name',
    (shop) =>
      shop.call('POST', '/bulk_docs?disableAtomicDocumentWrites=true', {
        Commands: [{ Type: 'PUT', Id: 'users/ann', Document: user() }],
        TransactionMode: 'ClusterWide',
      }),
  ],
  [
    'a rewritten guard',
    'out of step',
    'but the guard is at',
    (shop) => removeGuard(shop).then(() => shop.putItem(GUARD, 1)),
  ],
])('after %s, guard and document are marked %s', async (_, kind, words, act) => {
  const shop = await openShop();
  await shop.putGuarded('users/ann');
  await shop.putGuarded('users/bob');
  await act(shop);

  const marks = [{ kind, text: expect.stringContaining(words) }];
  const group = kind.replaceAll(' ', '-');
  expect((await shop.ask('items/detail', { key: GUARD })).marks).toEqual(marks);
  expect((await shop.ask('documents/detail', { key: 'users/ann' })).marks).toEqual(marks);
  expect(await keysIn(shop, group)).toEqual([GUARD]);
  const counted = (await shop.ask('items/groups')).filter(({ count }) => count > 0);
  expect(counted).toMatchObject([
    { id: 'guards', count: 2 },
    { id: group, count: 1 },
  ]);
});

test.each([
  ['documented', 'without its TRXN entry'],
  ['server', 'gets a 409'],
])('a removed guard is explained by the %s rules (AG-35)', async (rules, words) => {
  const shop = await openShop({ rules });
  await shop.putGuarded('users/ann');
  const { number } = await removeGuard(shop);
  const { marks } = await shop.ask('documents/detail', { key: 'users/ann' });
  expect(marks).toEqual([{ kind: 'guard removed', text: expect.stringContaining(words) }]);
  expect(await shop.ask('items/detail', { key: GUARD })).toEqual({
    key: GUARD,
    guards: 'users/ann',
    deletedBy: number,
  });
});

test('items and guards are marked once they have expired', async () => {
  const shop = await openShop();
  await shop.putItem('locks/1', 1, { '@expires': shop.inSeconds(5) });
  await shop.putGuarded('users/ann', user({}, { '@expires': shop.inSeconds(10) }));
  const expired = async () => [...(await keysIn(shop, 'expired')), ...(await keysIn(shop, 'expired-guards'))];

  expect(await expired()).toEqual([]);
  shop.server.clock.advance(5000);
  expect(await expired()).toEqual(['locks/1']);
  shop.server.clock.advance(5000);
  expect(await expired()).toEqual(['locks/1', GUARD]);
});
