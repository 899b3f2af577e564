import type { ClientTopic } from '../../support/clients.js';
import { User } from '../../support/models.js';
import { seedPeople, users } from '../../support/people.js';
import { CLUSTER_WIDE } from '../../support/sessions.js';

const IDS = ['users/bob', 'users/cy'];
const withEmail = (builder) => builder.includeCompareExchangeValue('email');

const WITH_DOCUMENTS = {
  'a load (DOC-5)': (session) => session.include('boss').include('lines[].product').load(IDS, User),
  'a query (QRY-6)': (session) => users(session).whereIn('id', IDS).include('boss').include('lines[].product').all(),
};

const WITH_ITEM = {
  'a load (CT-47)': (session) => session.load('users/ann', { documentType: User, includes: withEmail }),
  'a query (QRY-6)': (session) => users(session).whereEquals('name', 'Ann').include(withEmail).all(),
};

export const includes: ClientTopic = (it) => {
  for (const [what, read] of Object.entries(WITH_DOCUMENTS)) {
    it(`fetches referenced documents with ${what}`, async ({ store, db }) => {
      await seedPeople(db);
      const session = store.openSession();
      await read(session);
      const [boss, product] = [await session.load('users/ann', User), await session.load('products/tea')];
      expect([boss.name, product.name, session.advanced.numberOfRequests]).toEqual(['Ann', 'Tea', 1]);
      expect(await session.load('products/absent')).toBeNull();
      boss.name = 'Anna';
      await session.saveChanges();
      expect(await db.document('users/ann')).toMatchObject({ name: 'Anna' });
    });
  }

  for (const [what, read] of Object.entries(WITH_ITEM)) {
    it(`fetches a referenced compare-exchange item with ${what}`, async ({ store, db }) => {
      await seedPeople(db);
      const session = store.openSession(CLUSTER_WIDE);
      await read(session);
      const item = await session.advanced.clusterTransaction.getCompareExchangeValue('emails/ann@example.test');
      expect([item.value, session.advanced.numberOfRequests]).toEqual(['users/ann', 1]);
      item.value = 'users/bob';
      await session.saveChanges();
      expect((await db.item('emails/ann@example.test')).Value.Object).toBe('users/bob');
    });
  }
};
