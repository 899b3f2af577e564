import type { ClientTopic } from '../../support/clients.js';
import { User } from '../../support/models.js';
import { namesOf, seedPeople, users } from '../../support/people.js';

const year = (number) => new Date(Date.UTC(number, 0));

/** Each case shapes a query on the users, and lists whom it finds. No order is promised (QRY-9). */
const FILTERS = {
  'comparisons and groups': [
    [(q) => q.whereGreaterThan('age', 30), 'cy'],
    [(q) => q.whereGreaterThanOrEqual('age', 30).whereLessThan('height', 1.75), 'cy'],
    [(q) => q.whereEquals('boss', null), 'Ann'],
    [(q) => q.whereEquals('age', 50).orElse().whereEquals('age', 9).andAlso().whereEquals('name', 'Ann'), 'cy'],
    [
      (q) =>
        q
          .openSubclause()
          .whereEquals('age', 50)
          .orElse()
          .whereLessThanOrEqual('age', 9)
          .closeSubclause()
          .whereNotEquals('address.city', 'Rome'),
      'Bob',
    ],
  ],
  'ids, exact matches and odd names': [
    [(q) => q.whereEquals('id', 'USERS/BOB'), 'Bob'],
    [(q) => q.whereEquals('name', 'ANN').orElse().whereEquals('name', 'BOB', true), 'Ann'],
    [(q) => q.whereEquals('first name', 'Annie').orElse().whereEquals('order', 1), 'Ann Bob'],
    [(q) => q.whereEquals('@metadata.@expires', year(2999)), 'cy'],
    [(q) => q.whereEquals('name', "x' or name != 'x"), ''],
  ],
  'lists and negation': [
    [(q) => q.whereIn('age', [9, 50]), 'Bob cy'],
    [(q) => q.whereIn('age', []), ''],
    [(q) => q.containsAny('tags', ['jam', 'ink']), 'Ann cy'],
    [(q) => q.containsAll('tags', ['jam', 'tea']), 'Ann'],
    [(q) => q.whereEquals('lines[].product', 'products/tea'), 'cy'],
    [(q) => q.not().whereIn('bio', ['Brews green tea']), 'Bob'],
  ],
  ranges: [
    [(q) => q.whereBetween('age', 9, 30), 'Ann Bob'],
    [(q) => q.whereBetween('name', null, 'Bob'), 'Ann Bob'],
    [(q) => q.whereBetween('name', 'Bob', null), 'Bob cy'],
    [(q) => q.whereBetween('joined', year(2021), year(2023)), 'Bob'],
  ],
  functions: [
    [(q) => q.whereStartsWith('name', 'a').orElse().whereEndsWith('name', 'Y'), 'Ann cy'],
    [(q) => q.whereRegex('desk', '\\d\\d$'), 'Ann'],
    [(q) => q.whereExists('boss'), 'Ann Bob'],
    [(q) => q.search('bio', 'TEA door*'), 'Ann Bob'],
    [(q) => q.search('bio', 'green tea', 'AND'), 'Ann'],
  ],
  'compare-exchange values (QRY-19)': [
    [(q, { CmpXchg }) => q.whereEquals('id', CmpXchg.value('emails/ann@example.test')), 'Ann'],
    [(q, { CmpXchg }) => q.whereEquals('boss', CmpXchg.value('emails/ann@example.test')), 'Bob'],
  ],
};

const ORDERS = {
  'orders (QRY-18)': [
    [(q) => q.orderBy('age', 'Long'), 'Bob Ann cy'],
    [(q) => q.orderByDescending('height', 'Double'), 'Ann cy Bob'],
    [(q) => q.orderBy('desk', 'AlphaNumeric'), 'Bob Ann cy'],
    [(q) => q.orderBy('address.city').orderByDescending('name'), 'Bob Ann cy'],
  ],
  pages: [
    [(q) => q.orderBy('name').skip(1), 'Bob cy'],
    [(q) => q.orderBy('name').take(2), 'Ann Bob'],
    [(q) => q.orderBy('name').skip(1).take(1), 'Bob'],
    [(q) => q.orderBy('name').skip(3), ''],
  ],
};

/** Puts the RQL beside each outcome, so that a failure shows which query it was. */
async function expectCases({ store, db, sdk }, cases, arrange) {
  await seedPeople(db);
  const session = store.openSession();
  for (const [shape, names] of cases) {
    const query = shape(users(session), sdk);
    const rql = query.toString();
    expect({ rql, names: arrange(await namesOf(query)).join(' ') }).toEqual({ rql, names });
  }
}

export const queryClauses: ClientTopic = (it) => {
  for (const [what, cases] of Object.entries(FILTERS)) {
    it(`filters by ${what} (QRY-6)`, (world) => expectCases(world, cases, (names) => names.sort()));
  }

  for (const [what, cases] of Object.entries(ORDERS)) {
    it(`${what} (QRY-6)`, (world) => expectCases(world, cases, (names) => names));
  }

  it('reads a collection or all documents, also shuffled (QRY-5, QRY-6)', async ({ store, db }) => {
    await seedPeople(db);
    const session = store.openSession();
    expect(await namesOf(session.query({ collection: 'products' }))).toEqual(['Tea']);
    expect(await namesOf(session.query({}))).toEqual(['Ann', 'Bob', 'cy', 'Tea']);
    expect((await namesOf(users(session).randomOrdering())).sort()).toEqual(['Ann', 'Bob', 'cy']);
    await expect(session.query({ indexName: 'Users/Absent', documentType: User }).all()).rejects.toMatchObject({
      name: 'IndexDoesNotExistException',
      message: expect.stringContaining('Users/Absent'),
    });
  });

  it('projects fields, which it does not track (QRY-6, QRY-7)', async ({ store, db }) => {
    await seedPeople(db);
    const session = store.openSession();
    const rows = await users(session).whereEquals('name', 'Ann').selectFields(['id', 'name', 'joined']).all();
    expect(rows).toMatchObject([{ id: 'users/ann', name: 'Ann', joined: expect.any(Date) }]);
    expect(rows[0].age).toBeUndefined();
    rows[0].name = 'changed';
    expect([session.advanced.hasChanges(), session.advanced.isLoaded('users/ann')]).toEqual([false, false]);
    expect((await users(session).selectFields('address.city').distinct().all()).sort()).toEqual(['Oslo', 'Rome']);
  });

  it('groups, with counts and sums', async ({ store, db, sdk }) => {
    await seedPeople(db);
    const byCity = () => users(store.openSession()).groupBy('address.city').selectKey('address.city', 'city');
    expect(await byCity().selectCount().whereGreaterThan('count', 1).all()).toMatchObject([{ city: 'Oslo', count: 2 }]);
    const sums = byCity().selectSum(new sdk.GroupByField('age', 'years')).orderByDescending('years', 'Long');
    expect(await sums.all()).toMatchObject([
      { city: 'Rome', years: 50 },
      { city: 'Oslo', years: 39 },
    ]);
  });
};
