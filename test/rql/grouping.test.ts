import { shopWith } from './support.js';

const line = (product, quantity) => ({ product, quantity });
const orders = {
  'orders/1': { city: 'Oslo', paid: true, total: 5, lines: [line('tea', 1), line('jam', 2)] },
  'orders/2': { city: 'Rome', paid: true, total: 9, lines: [line('tea', 4)] },
  'orders/3': { city: 'Oslo', paid: false, total: 5.5, lines: [line('tea', 8)] },
  'orders/4': { lines: [] },
};

test.each([
  [
    'city select city, count(), sum(total)',
    ['city', 'Count', 'total'],
    [
      ['Oslo', 2, 10.5],
      ['Rome', 1, 9],
      [null, 1, 0],
    ],
  ],
  ['city where count() > 1 select key()', ['city'], [['Oslo']]],
  ['city where Count > 1', ['city'], [['Oslo']]],
  ["city where city = 'rome' select count() as n", ['n'], [[1]]],
  [
    "city where t > 0 order by t as double select key() as 'c', sum(total) as t",
    ['c', 't'],
    [
      ['Rome', 9],
      ['Oslo', 10.5],
    ],
  ],
  ['city order by sum(total) desc select city limit 1', ['city'], [['Oslo']]],
  ['city, paid where paid = false select key(), count()', ['Key', 'Count'], [[{ city: 'Oslo', paid: false }, 1]]],
  [
    'lines[].product as p select p, count(), sum(lines[].quantity) as q',
    ['p', 'Count', 'q'],
    [
      ['tea', 3, 13],
      ['jam', 1, 2],
    ],
  ],
  ['Array(lines[].product) where count() = 2 select key() as all', ['all'], [[['tea']]]],
])('groups by %s', async (clauses, names, rows) => {
  expect(await (await shopWith(orders)).rows(`from Orders group by ${clauses}`)).toEqual(
    rows.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]]))),
  );
});

test('counts groups, and marks them as projections without an id (QRY-3, QRY-7)', async () => {
  const { json } = await (await shopWith(orders)).query('from Orders group by city select count() limit 1');
  expect(json.TotalResults).toBe(3);
  expect(json.Results).toEqual([{ Count: 2, '@metadata': { '@projection': true } }]);
});

test('adds long integers exactly', async () => {
  const { query } = await shopWith({ 'things/1': '{"n":9007199254740993}', 'things/2': { n: 2 } });
  expect((await query('from Things group by k select sum(n)')).body).toContain('"n":9007199254740995');
});

test.each([
  ['from Orders group by city where paid = true', "'paid' is neither an aggregate nor part of the group by key"],
  ['from Orders group by city select total', "'total' is neither"],
  ['from Orders group by paid select sum(city)', "in 'orders/1' it is not a number"],
  ['from Orders group by lines[].product, tags[]', 'more than one array'],
  ['from Orders select count()', "count() needs a 'group by'"],
])('refuses %s', async (text, message) => {
  expect(await (await shopWith(orders)).refusal(text)).toContain(message);
});
