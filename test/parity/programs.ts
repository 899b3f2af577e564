import type { ClientWorld } from '../support/clients.js';
import { Company, OrderLine, User } from '../support/models.js';
import {
  CLUSTER_WIDE,
  createUser,
  deleteUser,
  GUARDS_OFF,
  inSession,
  renameUser,
  SINGLE_NODE,
} from '../support/sessions.js';
import { put, putItem, vectorOf, type WireDatabase } from '../support/wire.js';

const user = (name) => ({ name, '@metadata': { '@collection': 'Users', 'Raven-Node-Type': 'User' } });

/** What every program finds in its database. */
export async function seed(db: WireDatabase): Promise<void> {
  await db.batch([put('users/1', user('Ann')), put('users/2', user('Bea'))]);
  await db.clusterBatch([
    put('guarded/1', user('Cy')),
    put('guarded/gone', user('Di')),
    putItem('emails/ann', 0, 'users/1'),
  ]);
  await db.remove('guarded/gone');
}

export const PROGRAMS: Record<string, (world: ClientWorld) => Promise<unknown>> = {
  'store, change and delete single-node': async ({ store }) => {
    await inSession(store, SINGLE_NODE, (session) => session.store(new Company(), 'companies/1'));
    await renameUser(store, SINGLE_NODE, 'users/1', 'Eve');
    await renameUser(store, SINGLE_NODE, 'guarded/1', 'Eve');
    await deleteUser(store, SINGLE_NODE, 'users/2');
    await inSession(store, SINGLE_NODE, (session) => session.delete('companies/1'));
  },

  'store, change and delete cluster-wide': async ({ store }) => {
    await createUser(store, CLUSTER_WIDE, 'guarded/2');
    await renameUser(store, CLUSTER_WIDE, 'users/1', 'Eve');
    await deleteUser(store, CLUSTER_WIDE, 'guarded/1');
    await inSession(store, CLUSTER_WIDE, (session) => session.delete('guarded/2'));
    await renameUser(store, GUARDS_OFF, 'users/2', 'Eve');
  },

  'store over a left-over guard': ({ store }) =>
    inSession(store, CLUSTER_WIDE, async (session) => {
      await session.load('guarded/gone', User);
      await session.store(new User(), 'guarded/gone');
    }),

  'load several, some of them held already': async ({ store }) => {
    const session = store.openSession();
    await session.load(['users/1', 'users/missing', 'users/1'], User);
    await session.load(['users/1', 'users/2'], User);
  },

  'load more ids than fit in a URL': ({ store }) =>
    store.openSession().load(Array.from({ length: 30 }, (_, n) => `users/${'x'.repeat(100)}${n}`)),

  'load one document in two sessions': async ({ store }) => {
    await store.openSession().load('users/1', User);
    await store.openSession().load('users/1', User);
  },

  'load by prefix, and ask what exists': async ({ store }) => {
    const { advanced } = store.openSession();
    await advanced.exists('users/a b&c');
    await advanced.loadStartingWith('users/', {});
    await advanced.loadStartingWith('users/', {
      matches: '?|a*',
      exclude: '2',
      start: 1,
      pageSize: 5,
      startAfter: 'users/0',
    });
  },

  'save cluster-wide what was loaded by prefix': ({ store }) =>
    inSession(store, CLUSTER_WIDE, async (session) => {
      (await session.advanced.loadStartingWith('users/', { documentType: User }))[0].name = 'Eve';
    }),

  'refresh in both modes': async ({ store }) => {
    for (const [options, id] of [
      [SINGLE_NODE, 'users/1'],
      [CLUSTER_WIDE, 'guarded/1'],
    ]) {
      const session = store.openSession(options);
      await session.advanced.refresh(await session.load(id, User));
    }
  },

  'change metadata alone': ({ store }) =>
    inSession(store, SINGLE_NODE, async (session) => {
      session.advanced.getMetadataFor(await session.load('users/1', User)).Reviewer = 'Bea';
    }),

  'check writes optimistically': ({ store }) =>
    inSession(store, { optimisticConcurrencyMode: 'Writes' }, async (session) => {
      (await session.load('users/1', User)).name = 'Eve';
      await session.delete(await session.load('users/2', User));
      await session.store(new User(), 'users/3');
      await session.store(new User(), 'users/4', { changeVector: null });
      await session.delete('users/5');
    }),

  'check reads optimistically': ({ store }) =>
    inSession(store, { optimisticConcurrencyMode: 'WritesAndReads' }, async (session) => {
      await session.load(['users/1', 'users/missing'], User);
      await session.store(new User(), 'users/3');
    }),

  'check single documents': async ({ store, reference }) => {
    const [first, second] = ['users/1', 'users/2'].map((id) => vectorOf(reference.database('shop').document(id)));
    await inSession(store, SINGLE_NODE, async (session) => {
      await session.store(new User(), 'users/1', { changeVector: first });
      await session.store(new User(), 'users/3', { changeVector: '' });
      await session.delete('users/2', second);
    });
  },

  'generate ids, and dispose': async ({ store, closeStore }) => {
    await inSession(store, SINGLE_NODE, async (session) => {
      await session.store(new OrderLine());
      await session.store(new Company(), 'companies|');
      await session.store(new Company(), 'companies/');
    });
    await closeStore(store);
  },

  'use compare-exchange operations': async ({ store, sdk }) => {
    await createUser(store, CLUSTER_WIDE, 'guarded/2');
    await store.openSession().load('guarded/2');
    const send = (operation) => store.operations.send(operation);
    const { index } = await send(new sdk.PutCompareExchangeValueOperation('a b&c', { n: [1] }, 0, { By: 'me' }));
    await send(new sdk.PutCompareExchangeValueOperation('zero', 0, 0));
    await send(new sdk.GetCompareExchangeValueOperation('a b&c'));
    await send(new sdk.GetCompareExchangeValuesOperation({ keys: ['zero', 'absent'] }));
    await send(new sdk.GetCompareExchangeValuesOperation({ startWith: 'emails/', start: 1, pageSize: 2 }));
    await send(new sdk.DeleteCompareExchangeValueOperation('a b&c', index));
  },

  'use compare-exchange in a session': async ({ store }) => {
    const session = store.openSession(CLUSTER_WIDE);
    const items = session.advanced.clusterTransaction;
    const email = await items.getCompareExchangeValue('emails/ann');
    await items.getCompareExchangeValues(['x', 'y']);
    email.value = 'users/2';
    items.createCompareExchangeValue('emails/bea', { owner: 'users/2' }).metadata.By = 'signup';
    await session.store(new User(), 'guarded/2');
    await session.saveChanges();
    items.deleteCompareExchangeValue(email);
    await session.saveChanges();
  },

  'query, page, count and project': async ({ store, sdk }) => {
    const session = store.openSession();
    const users = () => session.query(User);
    await users().all();
    await users().whereIn('name', ['Ann', 'Bea']).orderByDescending('name').skip(1).take(5).all();
    await users().whereEquals('id', sdk.CmpXchg.value('emails/ann')).single();
    await users().search('name', 'ann').first();
    await users().whereGreaterThan('joined', new Date(1e12)).count();
    await users().any();
    await users().selectFields(['id', 'name']).all();
    await users().groupBy('name').selectKey('name').selectCount().all();
    await session.advanced.rawQuery('from Users where name = $name').addParameter('name', 'Ann').all();
  },

  'query distinct values': ({ store }) => store.openSession().query(User).selectFields('name').distinct().all(),

  'wait for an index': async ({ store }) => {
    const anns = () => store.openSession().query(User).whereEquals('name', 'Ann');
    await anns().waitForNonStaleResults().all();
    await anns().waitForNonStaleResults(2000).all();
  },

  'include documents and items': async ({ store }) => {
    const includes = (builder) => builder.includeDocuments('boss').includeCompareExchangeValue('email');
    await store.openSession().include('boss').include('lines[].product').load('users/1', User);
    await store.openSession(CLUSTER_WIDE).load('guarded/1', { documentType: User, includes });
    await store.openSession(CLUSTER_WIDE).query(User).include(includes).all();
  },

  patch: async ({ store }) => {
    await inSession(store, SINGLE_NODE, async (session) => {
      session.advanced.patch(await session.load('users/1', User), 'tags', ['a']);
      session.advanced.increment('users/2', 'visits', 2);
    });
    await inSession(store, SINGLE_NODE, ({ advanced }) => {
      advanced.patchArray('users/1', 'tags', (tags) => tags.push('b', 'c').removeAt(0));
      advanced.patch('users/1', 'name', 'Eve');
    });
  },

  'delete by query': async ({ store, sdk }) => {
    const anns = store.openSession().query(User).whereEquals('name', 'Ann').getIndexQuery();
    for (const operation of [
      new sdk.DeleteByQueryOperation(anns, { allowStale: true, maxOpsPerSecond: 100, staleTimeout: 2000 }),
      new sdk.DeleteByQueryOperation('from Users'),
    ]) {
      await (await store.operations.send(operation)).waitForCompletion();
    }
  },

  'configure expiration': async ({ store, sdk }) => {
    for (const configuration of [{ disabled: false, deleteFrequencyInSec: 30 }, { disabled: true }]) {
      await store.maintenance.send(new sdk.ConfigureExpirationOperation(configuration));
    }
  },

  'create and delete a database': async ({ store, sdk }) => {
    await store.maintenance.server.send(new sdk.CreateDatabaseOperation({ databaseName: 'other' }));
    await store.maintenance.server.send(
      new sdk.DeleteDatabasesOperation({ databaseNames: ['other'], hardDelete: true }),
    );
  },
};
