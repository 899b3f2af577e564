import type { ClientTopic } from '../../support/clients.js';
import { User } from '../../support/models.js';
import { namesOf, seedPeople, users } from '../../support/people.js';
import { CLUSTER_WIDE, expectClusterConflict, expectFailure, renameUser } from '../../support/sessions.js';

const ANNS = "from Users where name = 'Ann'";

export const queries: ClientTopic = (it) => {
  it('counts, picks one, and reports statistics (QRY-2, QRY-3)', async ({ store, db }) => {
    await seedPeople(db);
    const session = store.openSession();
    const from = (city) => users(session).whereEquals('address.city', city);
    let statistics;
    const page = from('Oslo').statistics((given) => (statistics = given));
    expect(await page.take(1).all()).toHaveLength(1);
    expect(statistics).toMatchObject({ totalResults: 2, isStale: false, indexName: expect.stringMatching(/^Auto\//) });
    expect([await from('Oslo').count(), await from('Rome').any(), await from('Bern').any()]).toEqual([2, true, false]);
    expect([(await from('Rome').single()).name, await from('Bern').firstOrNull()]).toEqual(['cy', null]);
    await expectFailure(from('Oslo').single(), 'InvalidOperationException');
    await expectFailure(from('Bern').first(), 'InvalidOperationException');
  });

  it("gives the session's own entities, and saves changes to them (QRY-4)", async ({ store, db }) => {
    await seedPeople(db);
    const session = store.openSession();
    const inOslo = (one) => users(one).whereEquals('address.city', 'Oslo').orderBy('name');
    const edited = await session.load('users/ann', User);
    edited.name = 'Anna';
    const [ann, bob] = await inOslo(session).all();
    expect(ann).toBe(edited);
    expect(bob).toBeInstanceOf(User);
    expect(await session.load('users/bob')).toBe(bob);
    expect(await namesOf(inOslo(store.openSession()))).toEqual(['Ann', 'Bob']);
    bob.name = 'Rob';
    await session.saveChanges();
    expect(await namesOf(inOslo(store.openSession()))).toEqual(['Anna', 'Rob']);
  });

  it('guards what a cluster-wide session found by query (AG-11, AG-12)', async ({ store, db }) => {
    await seedPeople(db);
    await renameUser(store, CLUSTER_WIDE, 'users/bob', 'Rob');
    const [first, second] = [store.openSession(CLUSTER_WIDE), store.openSession(CLUSTER_WIDE)];
    for (const session of [first, second]) (await users(session).whereEquals('name', 'Rob').single()).age++;
    await first.saveChanges();
    await expectClusterConflict(second);
  });

  it('runs hand-written RQL, and raises its faults (QRY-5, QRY-19)', async ({ store, db }) => {
    await seedPeople(db);
    const raw = (text) => store.openSession().advanced.rawQuery(text, User).waitForNonStaleResults();
    const owner = await raw('from Users as u where id() == cmpxchg("emails/ann@example.test")').all();
    expect(owner).toEqual([expect.objectContaining({ id: 'users/ann' })]);
    expect(owner[0]).toBeInstanceOf(User);
    const adults = raw('FROM Users u // adults\nWhere u.age >= $age /* only */ ORDER BY u.age AS long DESC');
    expect(await namesOf(adults.addParameter('age', 18).skip(1).take(5))).toEqual(['Ann']);
    await expectFailure(raw('from Users where').all(), 'InvalidQueryException');
    await expectFailure(raw('from Users where age = $unset').all(), 'InvalidQueryException');
  });

  it('lets a duplicate past a uniqueness check on a stale index (QRY-8)', async ({ store, db }) => {
    await db.holdIndexes(ANNS);
    for (const id of ['users/1', 'users/2']) {
      const session = store.openSession();
      if (!(await session.query(User).whereEquals('name', 'Ann').any())) await session.store(new User('Ann'), id);
      await session.saveChanges();
    }
    let statistics;
    const stale = store.openSession().query(User).whereEquals('name', 'Ann');
    expect(await stale.statistics((given) => (statistics = given)).all()).toEqual([]);
    expect(statistics.isStale).toBe(true);
    await db.releaseIndexes();
    expect(await users(store.openSession()).whereEquals('name', 'Ann').count()).toBe(2);
  });

  it('fails rather than give a stale result that it asked to wait for', async ({ store, db, perClient }) => {
    await db.holdIndexes(ANNS);
    await seedPeople(db);
    const query = store.openSession().query(User).whereEquals('name', 'Ann').waitForNonStaleResults(20);
    // The official client trips over its own stopwatch while it words the timeout.
    await expectFailure(query.all(), perClient({ ravenkit: 'RavenTimeoutException', official: 'TypeError' }));
  });
};
