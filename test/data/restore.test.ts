import { explore } from 'ravenkit/mocks';
import { officialClient } from '../support/official-client.js';
import { clusterPut, EXACT, fill, idsIn, observe, shop, wire } from './support.js';

const throughJson = (value) => JSON.parse(JSON.stringify(value));

describe('a snapshot', () => {
  test('gives another server the same replies on every node, digits and key order included', async () => {
    const [source, target] = [shop({ nodes: 3 }), shop({ nodes: 3, seed: 7 })];
    await fill(source);
    const snapshot = source.snapshot();
    expect(throughJson(snapshot)).toStrictEqual(snapshot);

    target.restore(throughJson(snapshot));

    expect(await observe(target)).toEqual(await observe(source));
    expect((await wire(target)('GET', '/docs?id=odd/exact')).body).toContain(EXACT.slice(0, -2));
    expect(target.snapshot()).toEqual(snapshot);
  });

  test('lets every counter go on from where it stood, each time that it is restored', async () => {
    const [source, target] = [shop({ nodes: 3 }), shop({ nodes: 3, seed: 7 })];
    await fill(source);
    const snapshot = source.snapshot();
    const goOn = async (server) => {
      const send = wire(server);
      for (const id of ['users|', 'users/']) await send('PUT', `/docs?id=${id}`, {});
      await send('POST', '/bulk_docs', { Commands: [{ Type: 'PUT', Id: '', Document: {} }] });
      await send('POST', '/bulk_docs?disableAtomicDocumentWrites=true', clusterPut('users/cy'));
      return [(await send('GET', '/operations/next-operation-id')).body, (await send('GET', '/docs')).body];
    };
    const expected = await goOn(source);
    for (const server of [target, target, source]) {
      server.restore(snapshot);
      expect(await goOn(server)).toEqual(expected);
    }
  });

  test('takes a manual clock back, so that what expired since expires again at the same moment', async () => {
    const server = shop();
    await wire(server)('POST', '/admin/expiration/config', { DeleteFrequencyInSec: 10 });
    server.seed({ id: 'carts/a', '@metadata': { '@expires': new Date(server.clock.now()) } });
    server.clock.advance(4000);
    const [snapshot, then] = [server.snapshot(), server.clock.now()];
    server.clock.advance(3_600_000);

    server.restore(snapshot);

    expect(server.clock.now()).toBe(then);
    server.clock.advance(5999);
    expect(idsIn(server)).toEqual(['carts/a']);
    server.clock.advance(1);
    expect(idsIn(server)).toEqual([]);
  });

  test('leaves a real clock alone, and still stamps new writes as the later ones', async () => {
    const [future, server] = [shop(), shop({ clock: 'real' })];
    future.clock.advance(86_400_000);
    future.seed({ id: 'users/old' });
    server.restore(future.snapshot());
    server.seed({ id: 'users/young' });
    const [old, young] = server.database().documents();
    expect(server.clock.now()).toBeLessThanOrEqual(Date.now());
    expect(young['@metadata']['@last-modified'] > old['@metadata']['@last-modified']).toBe(true);
  });

  test('keeps held replication held, with what each node still owes', async () => {
    const [source, target] = [shop({ nodes: 2 }), shop({ nodes: 2 })];
    source.holdReplication();
    await wire(source, 0)('PUT', '/docs?id=a', { by: 'A' });
    await wire(source, 1)('PUT', '/docs?id=a', { by: 'B' });
    target.restore(source.snapshot());
    const writers = () => ['A', 'B'].map((node) => target.database('shop', { node }).document('a').by);
    expect(writers()).toEqual(['A', 'B']);
    target.replicate();
    expect(writers()).toEqual(['B', 'B']);
  });

  test('of a partitioned cluster comes back healed, with nothing lost on either side', async () => {
    const server = shop({ nodes: 3 });
    server.partition(['C']);
    await wire(server, 0)('POST', '/bulk_docs', clusterPut('majority'));
    await wire(server, 2)('PUT', '/docs?id=minority', {});
    server.holdReplication();

    server.restore(server.snapshot());

    const onC = server.database('shop', { node: 'C' });
    expect(onC.document('majority')).not.toBeNull();
    expect(onC.compareExchangeItems()).toHaveLength(1);
    server.releaseReplication();
    expect(idsIn(server)).toEqual(['majority', 'minority']);
  });

  test("can be restored in explore's setup", async () => {
    const prepared = shop({ databases: ['test'] });
    prepared.seed({ id: 'counters/a', n: 0 }, { guards: true });
    const snapshot = prepared.snapshot();
    const increment = (transactionMode) => async (context) => {
      const session = context.store.openSession({ transactionMode });
      (await session.load('counters/a')).n++;
      await session.saveChanges();
    };
    const run = (mode) =>
      explore({
        setup: ({ server }) => server.restore(snapshot),
        actors: { ann: increment(mode), bob: increment(mode) },
        check: ({ server, results }) => {
          const saved = Object.values(results).filter(({ status }) => status === 'fulfilled');
          expect(server.database().document('counters/a').n).toBe(saved.length);
        },
      });
    await expect(run('ClusterWide')).resolves.toMatchObject({ complete: true });
    await expect(run('SingleNode')).rejects.toMatchObject({ name: 'RaceFoundError' });
  });
});

test.each(['restore', 'reset'])('%s cuts a request that was waiting on the old data', async (action) => {
  const server = shop({ nodes: 3 });
  const snapshot = server.snapshot();
  server.partition(['C']);
  const { TransactionIndex } = (await wire(server)('POST', '/bulk_docs', clusterPut('a'))).json;
  const waiting = wire(server, 2)('GET', '/docs?id=a', undefined, { 'known-raft-index': `${TransactionIndex}` });
  server[action](snapshot);
  expect((await waiting).failure).toBe('reset');
});

describe.each([
  ['our', (server) => server.createStore(), (store) => store.dispose()],
  [
    'the official',
    ({ urls, fetch }) =>
      officialClient.createStore({ url: urls[0], fetch, transport: 'in process' }, 'shop').initialize(),
    officialClient.dispose,
  ],
])('%s store', (_, createStore, dispose) => {
  const edit = async (store, id, name, transactionMode = 'SingleNode') => {
    const session = store.openSession({ transactionMode });
    (await session.load(id)).name = name;
    await session.saveChanges();
  };
  const add = async (store, id = undefined) => {
    class User {
      id: string;
      name = 'new';
    }
    const [session, user] = [store.openSession(), new User()];
    await session.store(user, id);
    await session.saveChanges();
    return user.id;
  };

  test('never takes a cached reply for current, though a change vector is given out again', async () => {
    const [server, other] = [shop(), shop()];
    server.seed({ id: 'users/ann', name: 'first' });
    other.seed({ id: 'users/ann', name: 'second' });
    const vectorOn = (one) => one.database().document('users/ann')['@metadata']['@change-vector'];
    expect(vectorOn(server)).toBe(vectorOn(other));
    const store = createStore(server);
    const read = async () => [
      (await store.openSession().load('users/ann')).name,
      (await store.openSession().advanced.loadStartingWith('users/'))[0].name,
      (await store.openSession().query({ collection: 'Users' }).first()).name,
    ];
    const first = server.snapshot();
    expect(await read()).toEqual(['first', 'first', 'first']);
    server.restore(other.snapshot());
    expect(await read()).toEqual(['second', 'second', 'second']);
    server.restore(first);
    expect(await read()).toEqual(['first', 'first', 'first']);
    await dispose(store);
  });

  test('goes on with cluster-wide saves, in a database with other ids too', async () => {
    const [server, other] = [shop(), shop({ seed: 2 })];
    for (const one of [server, other]) one.seed({ id: 'users/ann' }, { guards: true });
    const store = createStore(server);
    for (const snapshot of [server.snapshot(), other.snapshot()]) {
      for (const name of ['a', 'b', 'c']) await edit(store, 'users/ann', name, 'ClusterWide');
      server.restore(snapshot);
      await edit(store, 'users/ann', 'after', 'ClusterWide');
      expect(server.database().document('users/ann').name).toBe('after');
    }
    await dispose(store);
  });

  test('shares no HiLo id with a store made after the restore', async () => {
    const server = shop();
    const empty = server.snapshot();
    const [old, young] = [createStore(server), createStore(server)];
    await add(old);
    server.restore(empty);
    expect([await add(young), await add(old)]).toEqual(['users/33-A', 'users/2-A']);
    await Promise.all([old, young].map(dispose));
  });

  test('may overwrite on purpose a restored document that it made itself', async () => {
    const server = shop();
    const store = createStore(server);
    const id = await add(store);
    server.restore(server.snapshot());
    await expect(add(store, id)).resolves.toBe(id);
    await dispose(store);
  });

  test.each(['seed', 'restore'])('cannot overwrite with its old range what %s brings in', async (way) => {
    const [server, other] = [shop(), shop()];
    const store = createStore(server);
    await add(store);
    (way === 'seed' ? server : other).seed({ id: 'users/2-A', name: 'seeded' });
    if (way === 'restore') server.restore(other.snapshot());

    await edit(store, 'users/2-A', 'edited');
    await expect(add(store)).rejects.toThrow("'users/2-A' would overwrite a seeded or restored document");

    expect(server.database().document('users/2-A').name).toBe('edited');
    await dispose(store);
  });

  test('does not free seeded ids by giving its range back', async () => {
    const server = shop();
    const [old, young] = [createStore(server), createStore(server)];
    await add(old);
    server.seed({ id: 'users/2-A' });
    await dispose(old);
    expect(await add(young)).toBe('users/33-A');
    await dispose(young);
  });
});
