import type { ClientTopic } from '../../support/clients.js';
import { batchesDuring, requestsDuring } from '../../support/request-log.js';
import { User } from '../../support/models.js';
import { CLUSTER_WIDE, createUser, inSession, renameUser, SINGLE_NODE } from '../../support/sessions.js';
import { guardIndexOf, inCollection, put } from '../../support/wire.js';

const LOGGED = { reference: true } as const;

/** Lists the node twice, since the official client resends only to another node, and loses the first batch's reply. */
function loseFirstBatchReply(server) {
  const handle = server.handle.bind(server);
  let batches = 0;
  jest.spyOn(server, 'handle').mockImplementation(async (request) => {
    const reply = await handle(request);
    if (request.url.includes('/bulk_docs') && ++batches === 1) return { failure: 'reset' };
    if (!request.url.includes('/topology?name=')) return reply;
    const topology = JSON.parse(reply.body);
    topology.Nodes.push({ ...topology.Nodes[0], ClusterTag: 'B' });
    return { ...reply, body: JSON.stringify(topology) };
  });
}

export const requests: ClientTopic = (it) => {
  it(
    'sends a cluster-wide save in the one shape that keeps its guarantees (CT-1, CT-3, CT-5, CT-7)',
    LOGGED,
    async (world) => {
      const { store, db, reference } = world;
      const loaded = await db.writeGuarded('users/1', inCollection('Users'));
      const [batch] = await batchesDuring(reference, () => renameUser(store, CLUSTER_WIDE, 'users/1', 'Bea'));
      expect(Object.entries(batch.body)).toEqual([
        ['Commands', [expect.objectContaining({ Type: 'PUT', ChangeVector: null, OriginalChangeVector: loaded })]],
        ['TransactionMode', 'ClusterWide'],
      ]);
      expect(batch.headers['raven-client-version']).toMatch(/^7(\.\d+){1,3}$/);
    },
  );

  it('orders a save as deletes, puts, read checks and deletes by id (DOC-25, DOC-33)', LOGGED, async (world) => {
    const { store, db, reference } = world;
    await db.batch([put('read'), put('tracked'), put('unloaded')]);
    const [batch] = await batchesDuring(reference, () =>
      inSession(store, { optimisticConcurrencyMode: 'WritesAndReads' }, async (session) => {
        await session.delete('unloaded');
        await session.store(new User(), 'new');
        await session.delete((await session.load(['read', 'tracked'])).tracked);
      }),
    );
    expect(batch.body.Commands).toMatchObject([
      { Type: 'DELETE', Id: 'tracked' },
      { Type: 'PUT', Id: 'new', ChangeVector: '' },
      { Type: 'BatchTrackChanges' },
      { Type: 'DELETE', Id: 'unloaded', ChangeVector: null },
    ]);
    expect(batch.body.Commands[2].TrackedEntities).toEqual({ read: await db.vector('read') });
  });

  it('gives each Raft command an id of its own, and a single-node batch none (NET-21)', LOGGED, async (world) => {
    const batches = await batchesDuring(world.reference, async () => {
      for (const [n, mode] of [CLUSTER_WIDE, CLUSTER_WIDE, SINGLE_NODE].entries())
        await createUser(world.store, mode, `users/${n}`);
    });
    const [first, second, singleNode] = batches.map((batch) => batch.query.get('raft-request-id'));
    expect([first, second, singleNode]).toEqual([
      expect.stringMatching(/\S{16}/),
      expect.stringMatching(/\S{16}/),
      null,
    ]);
    expect(first).not.toBe(second);
  });

  it('resends a save whose reply was lost (CX-33, CX-36)', { ...LOGGED, transport: 'socket' }, async (world) => {
    loseFirstBatchReply(world.reference);
    const outcome = await createUser(world.store, CLUSTER_WIDE, 'users/1').then(
      () => 'saved',
      (error) => error.name,
    );
    // The official client resends under a new id, and so conflicts with its own write.
    expect(outcome).toBe(world.perClient({ ravenkit: 'saved', official: 'ClusterTransactionConcurrencyException' }));
    expect(await world.db.vector('users/1')).toMatch(/^RAFT:1-/);
  });

  it('makes later sessions wait for the last cluster-wide save of the store (CT-51)', LOGGED, async (world) => {
    const { store, db, sdk, reference } = world;
    await createUser(store, CLUSTER_WIDE, 'users/1');
    await store.operations.send(new sdk.PutCompareExchangeValueOperation('key', 1, 0));
    const [load] = await requestsDuring(reference, () => store.openSession().load('users/2'));
    expect(load.headers['known-raft-index']).toBe(String((await db.guard('users/1')).Index));
  });

  it('saves a guarded document only on a node that has its guard (CT-52, CT-53)', LOGGED, async (world) => {
    const { store, db, reference, perClient } = world;
    const index = guardIndexOf(await db.writeGuarded('users/1', inCollection('Users')));
    const [batch] = await batchesDuring(reference, () => renameUser(store, SINGLE_NODE, 'users/1', 'Bea'));
    // The official client ignores Database-Cluster-Tx-Id.
    expect(batch.headers['known-raft-index']).toBe(perClient({ ravenkit: String(index), official: undefined }));
  });

  it('asks for the topology first, and then quotes its etag (NET-1, NET-17)', LOGGED, async (world) => {
    const { db, http, reference } = world;
    const seen = await requestsDuring(reference, () => world.store.openSession().load('users/1'));
    const { Etag } = (await http.get(`/topology?name=${db.name}`)).json;
    expect(seen.map((request) => request.path)).toEqual(['/topology', `/databases/${db.name}/docs`]);
    expect(seen[1].headers['topology-etag']).toBe(`"${Etag}"`);
  });
};
