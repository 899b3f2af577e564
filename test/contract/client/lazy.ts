import type { ClientTopic } from '../../support/clients.js';
import { User } from '../../support/models.js';
import { seedPeople, users } from '../../support/people.js';
import { CLUSTER_WIDE, expectFailure, renameUser, SINGLE_NODE } from '../../support/sessions.js';

const OFFICIAL = { client: 'official' } as const;

export const lazy: ClientTopic = (it) => {
  it('sends loads, queries and compare-exchange reads as one request (DOC-57, DOC-58)', OFFICIAL, async (world) => {
    await seedPeople(world.db);
    const session = world.store.openSession(CLUSTER_WIDE);
    const { lazily, clusterTransaction } = session.advanced;
    const pending = {
      one: lazily.load('users/ann', User),
      several: lazily.include('lines[].product').load(['users/cy', 'users/nobody'], User),
      prefixed: lazily.loadStartingWith('users/b', { documentType: User }),
      found: users(session).whereLessThan('age', 18).lazily(),
      count: users(session).whereEquals('address.city', 'Oslo').countLazily(),
      item: clusterTransaction.lazily.getCompareExchangeValue('emails/ann@example.test'),
      absentItem: clusterTransaction.lazily.getCompareExchangeValue('emails/absent'),
    };
    const values = {};
    for (const name in pending) values[name] = await pending[name].getValue();
    expect(values).toMatchObject({
      one: { name: 'Ann' },
      several: { 'users/cy': { name: 'cy' }, 'users/nobody': null },
      prefixed: { 'users/bob': { name: 'Bob' } },
      found: [{ name: 'Bob' }],
      count: 2,
      item: { value: 'users/ann' },
      absentItem: null,
    });
    expect([(await session.load('products/tea')).name, session.advanced.numberOfRequests]).toEqual(['Tea', 1]);
  });

  it('serves a repeat from its cache until a write (DOC-58, QRY-4)', OFFICIAL, async ({ store, db }) => {
    await seedPeople(db);
    async function read() {
      const session = store.openSession();
      const loaded = session.advanced.lazily.load('users/ann', User);
      const found = users(session).whereLessThan('age', 18).lazily();
      return [(await loaded.getValue()).name, (await found.getValue())[0].name];
    }
    expect([...(await read()), ...(await read())]).toEqual(['Ann', 'Bob', 'Ann', 'Bob']);
    await renameUser(store, SINGLE_NODE, 'users/bob', 'Rob');
    expect(await read()).toEqual(['Ann', 'Rob']);
  });

  it(
    'trips over the null result of one missing id, a defect of its own (DOC-2, DOC-58)',
    OFFICIAL,
    async ({ store }) => {
      await expectFailure(store.openSession().advanced.lazily.load('users/absent').getValue(), 'SyntaxError');
    },
  );

  it('raises the error of an entry (DOC-59)', OFFICIAL, async ({ store }) => {
    const broken = store.openSession().advanced.rawQuery('from Users where').lazily();
    await expect(broken.getValue()).rejects.toThrow('InvalidQueryException');
  });
};
