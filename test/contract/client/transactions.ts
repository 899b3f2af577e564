import type { ClientTopic } from '../../support/clients.js';
import { User } from '../../support/models.js';
import { CLUSTER_WIDE, createUser, expectFailure, renameUser, SINGLE_NODE } from '../../support/sessions.js';
import { EMPTY } from '../../support/wire.js';

const OURS = { client: 'ravenkit' } as const;

export const transactions: ClientTopic = (it) => {
  for (const mode of [CLUSTER_WIDE, SINGLE_NODE]) {
    it(`runs again in a fresh session after a conflict, in mode ${mode.transactionMode}`, OURS, async (world) => {
      const { store, db } = world;
      await createUser(store, mode, 'users/1');
      const seen = [];
      const result = await store.transaction(async (session) => {
        const user = await session.load('users/1', User);
        if (seen.push(user.name) === 1) await renameUser(store, mode, 'users/1', 'Bea');
        return (user.name += '!');
      }, mode);
      expect([seen, result, (await db.document('users/1')).name]).toEqual([['Ann', 'Bea'], 'Bea!', 'Bea!']);
    });
  }

  it('loses none of concurrent increments, and is cluster-wide by default (AG-1)', OURS, async ({ store, db }) => {
    await db.write('counter', { n: 0 });
    const increment = () => store.transaction(async (session) => ++(await session.load('counter')).n);
    expect((await Promise.all([increment(), increment(), increment()])).sort()).toEqual([1, 2, 3]);
    expect([(await db.document('counter')).n, await db.keys()]).toEqual([3, ['rvn-atomic/counter']]);
  });

  it('gives up after its last attempt, with nothing written (CT-15)', OURS, async ({ store, db }) => {
    await db.createItem('emails/ann');
    const work = jest.fn(async (session) => {
      await session.store(new User(), 'users/1');
      session.advanced.clusterTransaction.createCompareExchangeValue('emails/ann', 'users/1');
    });
    await expectFailure(store.transaction(work, { maxAttempts: 2 }), 'ClusterTransactionConcurrencyException');
    expect([work.mock.calls.length, await db.ids()]).toEqual([2, []]);
  });

  it('does not run again after another error, or save after an abort', OURS, async ({ store, db }) => {
    const refused = jest.fn((session) => session.store(new User(), 'x'.repeat(600)));
    await expectFailure(store.transaction(refused), /Exception$/);
    expect(refused).toHaveBeenCalledTimes(1);

    const controller = new AbortController();
    const aborted = (session) => session.store(new User(), 'users/1').then(() => controller.abort());
    await expectFailure(store.transaction(aborted, { signal: controller.signal }), 'AbortError');
    expect(await db.contents()).toEqual(EMPTY);
  });
};
