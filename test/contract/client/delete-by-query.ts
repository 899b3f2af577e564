import type { ClientTopic } from '../../support/clients.js';
import { User } from '../../support/models.js';
import { users } from '../../support/people.js';
import { CLUSTER_WIDE, createUser, expectClusterConflict, inSession, SINGLE_NODE } from '../../support/sessions.js';

const ANNS = "from Users where name = 'Ann'";

async function deleteMatches({ store, sdk }, query, options?) {
  await (await store.operations.send(new sdk.DeleteByQueryOperation(query, options))).waitForCompletion();
}

export const deleteByQuery: ClientTopic = (it) => {
  it('leaves guards behind, so that an id must be loaded before it is reused (QRY-24, AG-34)', async (world) => {
    const { store, db } = world;
    await createUser(store, CLUSTER_WIDE, 'users/1', 'Ann');
    await createUser(store, CLUSTER_WIDE, 'users/2', 'Bea');
    await db.rows(ANNS);
    await deleteMatches(world, users(store.openSession()).whereEquals('name', 'Ann').getIndexQuery());
    expect([await db.ids(), await db.keys()]).toEqual([['users/2'], ['rvn-atomic/users/1', 'rvn-atomic/users/2']]);

    const blind = store.openSession(CLUSTER_WIDE);
    await blind.store(new User(), 'users/1');
    await expectClusterConflict(blind);
    await inSession(store, CLUSTER_WIDE, async (session) => {
      await session.load('users/1', User);
      await session.store(new User(), 'users/1');
    });
    expect(await db.ids()).toEqual(['users/1', 'users/2']);
  });

  it('fails on a stale index unless that is allowed (QRY-20 to QRY-23)', async (world) => {
    const { store, db } = world;
    await createUser(store, SINGLE_NODE, 'users/seen');
    await db.holdIndexes(ANNS);
    await createUser(store, SINGLE_NODE, 'users/unseen');
    await expect(deleteMatches(world, ANNS)).rejects.toThrow('Index is stale');
    expect(await db.ids()).toEqual(['users/seen', 'users/unseen']);
    await deleteMatches(world, ANNS, { allowStale: true });
    expect(await db.ids()).toEqual(['users/unseen']);
  });
};
