import fc from 'fast-check';
import { createRavenServer } from 'ravenkit/mocks';
import { sender } from '../server/wire.js';

const user = (name, collection = 'Users') => ({ name, '@metadata': { '@collection': collection } });

function threeNodes() {
  const server = createRavenServer({ databases: ['shop'], nodes: 3, rules: 'server' });
  const [a, b, c] = [0, 1, 2].map((node) => sender(server, node));
  const on = (node, id = 'users/1') => server.database('shop', { node }).document(id);
  const everywhere = (id?) => ['A', 'B', 'C'].map((node) => on(node, id));
  const names = (id?) => everywhere(id).map((document) => document?.name ?? null);
  return { server, a, b, c, on, everywhere, names };
}

describe('replication', () => {
  it('gives each node its own URL and vector entry, and replicates at once (NET-2, DOC-39, REP-3)', async () => {
    const { server, a, b, everywhere } = threeNodes();
    const topology = (await b.toServer('GET', '/topology?name=shop')).json;
    const first = (await a('PUT', '/docs?id=users/1', user('Ann'))).json.ChangeVector;
    const second = (await b('PUT', '/docs?id=users/1', user('Bea'))).json.ChangeVector;

    expect(topology.Nodes.map(({ Url }) => Url)).toEqual(server.urls);
    expect(second.split(', ').sort()).toEqual([first, expect.stringMatching(/^B:2-/)]);
    const [onA, ...others] = everywhere();
    expect(onA).toMatchObject({ name: 'Bea', '@metadata': { '@change-vector': second } });
    expect(others).toEqual([onA, onA]);
  });

  it('acknowledges a write before other nodes have it, and delivers when told (REP-1)', async () => {
    const { server, a, names } = threeNodes();
    server.holdReplication();
    await a('PUT', '/docs?id=users/1', user('Ann'));
    expect(names()).toEqual(['Ann', null, null]);
    server.replicate({ from: 'A', to: 'C' });
    expect(names()).toEqual(['Ann', null, 'Ann']);
    server.stopNode('A');
    server.releaseReplication();
    expect(names()).toEqual(['Ann', 'Ann', 'Ann']);
  });

  it('lets two nodes accept one new id, and the later write win (REP-2, REP-4, REP-7, REP-8)', async () => {
    const { server, a, b, everywhere } = threeNodes();
    server.holdReplication();
    const earlier = await b('PUT', '/docs?id=users/1', user('Bea'), { 'if-match': '""' });
    const later = await a('PUT', '/docs?id=users/1', user('Ann'), { 'if-match': '""' });
    server.replicate();

    for (const document of everywhere()) {
      expect(document).toMatchObject({ name: 'Ann', '@metadata': { '@flags': 'Resolved' } });
      const entries = document['@metadata']['@change-vector'].split(', ');
      expect(entries.sort()).toEqual([later.json.ChangeVector, earlier.json.ChangeVector]);
    }
    expect((await a('PUT', '/docs?id=users/1', user('Amy'), { 'if-match': later.json.ChangeVector })).status).toBe(409);
  });

  it.each([
    ['delete', [null, null, null]],
    ['update', ['Bea', 'Bea', 'Bea']],
  ])('lets the later of a delete and an update win: the %s (REP-7)', async (last, expected) => {
    const { server, a, b, names } = threeNodes();
    await a('PUT', '/docs?id=users/1', user('Ann'));
    server.holdReplication();
    const writes = [() => a('DELETE', '/docs?id=users/1'), () => b('PUT', '/docs?id=users/1', user('Bea'))];
    for (const write of last === 'delete' ? writes.reverse() : writes) await write();
    server.replicate();
    expect(names()).toEqual(expected);
  });

  it('merges equal content quietly, and keeps the higher HiLo range (REP-6)', async () => {
    const { server, a, b, on } = threeNodes();
    server.holdReplication();
    await a('GET', '/hilo/next?tag=users&lastMax=100');
    await b('GET', '/hilo/next?tag=users');
    for (const node of [a, b]) await node('PUT', '/docs?id=users/1', user('Ann'));
    server.replicate();

    expect(on('B', 'Raven/Hilo/users').Max).toBe(132);
    expect(on('C')['@metadata']).not.toHaveProperty('@flags');
  });

  it('leaves a conflict between collections open until a write settles it (REP-9)', async () => {
    const { server, a, b, c, names } = threeNodes();
    server.holdReplication();
    await a('PUT', '/docs?id=users/1', user('Ann'));
    await b('PUT', '/docs?id=users/1', user('Bea', 'Admins'));
    server.releaseReplication();

    expect(await c('GET', '/docs?id=users/1')).toMatchObject({
      status: 409,
      json: { Type: expect.stringMatching(/DocumentConflictException$/), DocId: 'users/1' },
    });
    expect((await a('GET', '/stats')).json.CountOfConflicts).toBe(1);
    await c('PUT', '/docs?id=users/1', user('Cy'));
    expect(names()).toEqual(['Cy', 'Cy', 'Cy']);
  });

  it('prefers a cluster-wide write to a later one that had not seen it (REP-5)', async () => {
    const { server, a, c, names } = threeNodes();
    server.partition(['C']);
    await a.clusterWide([{ Type: 'PUT', Id: 'users/1', Document: user('Ann') }]);
    await c('PUT', '/docs?id=users/1', user('Cy'));
    expect(names()).toEqual(['Ann', 'Ann', 'Cy']);
    server.heal();
    expect(names()).toEqual(['Ann', 'Ann', 'Ann']);
  });

  it('treats a single-node write on top of a cluster-wide one as an update (REP-10)', async () => {
    const { server, a, b, names, on } = threeNodes();
    server.partition(['C']);
    await a.clusterWide([{ Type: 'PUT', Id: 'users/1', Document: user('Ann') }]);
    await b('PUT', '/docs?id=users/1', user('Bea'));
    server.heal();
    expect(names()).toEqual(['Bea', 'Bea', 'Bea']);
    expect(on('C')['@metadata']).not.toHaveProperty('@flags');
  });

  it('expires a document on one node and replicates the tombstone (EXP-9)', async () => {
    const { server, a, names } = threeNodes();
    await a('POST', '/admin/expiration/config', { Disabled: false });
    await a('PUT', '/docs?id=users/1', { name: 'Ann', '@metadata': { '@expires': '2001-01-01T00:00:00Z' } });
    server.holdReplication();
    server.clock.advance(60_000);
    expect(names()).toEqual([null, 'Ann', 'Ann']);
    server.replicate();
    expect(names()).toEqual([null, null, null]);
  });

  it('brings all nodes to the same documents after any writes, partitions and partial deliveries', async () => {
    const node = fc.nat(2);
    const step = fc.record({ action: fc.nat(7), node, other: node, id: fc.constantFrom('x', 'y') });
    await fc.assert(
      fc.asyncProperty(fc.array(step, { maxLength: 30, size: 'max' }), async (steps) => {
        const { server, a, b, c, everywhere } = threeNodes();
        server.holdReplication();
        for (const [count, { action, node, other, id }] of steps.entries()) {
          const [send, from, to] = [[a, b, c][node], 'ABC'[node], 'ABC'[other]];
          const put = { Type: 'PUT', Id: id, Document: user(`v${count}`) };
          if (action < 2) await send.batch([put]);
          else if (action === 2) await send('DELETE', `/docs?id=${id}`);
          else if (action === 3) await send.clusterWide([put], '?disableAtomicDocumentWrites=true');
          else if (action === 4) server.partition(from === to ? [] : [from]);
          else server.replicate({ from, to });
        }
        server.heal();
        server.replicate();
        for (const id of ['x', 'y']) {
          const [first, ...others] = everywhere(id).map((document) => document?.name);
          expect(others).toEqual([first, first]);
        }
      }),
      { seed: 5, numRuns: 400 },
    );
  });
});

describe('a node without a majority', () => {
  it('fails Raft commands after 15 seconds, and writes nothing (REP-11)', async () => {
    const { server, a } = threeNodes();
    server.partition(['A']);
    const started = server.clock.now();
    const replies = await Promise.all([
      a('PUT', '/cmpxchg?key=k&index=0', { Object: 1 }),
      a.clusterWide([{ Type: 'PUT', Id: 'users/1', Document: user('Ann') }]),
      a.batch([{ Type: 'PUT', Id: 'users|', Document: user('Ann') }]),
    ]);

    for (const { status, json } of replies) {
      expect([status, json.Type]).toEqual([408, 'System.TimeoutException']);
      expect(json.Message).toContain('there is no leader');
    }
    expect(server.clock.now() - started).toBe(15_000);
    server.heal();
    expect([server.database().documents(), server.database().compareExchangeItems()]).toEqual([[], []]);
  });

  it('completes a waiting command when the majority returns', async () => {
    const { server, a } = threeNodes();
    server.stopNode('B');
    server.stopNode('C');
    const waiting = a('PUT', '/cmpxchg?key=k&index=0', { Object: 1 });
    server.startNode('C');
    expect((await waiting).json.Successful).toBe(true);
  });

  it('still serves documents, ids and outdated items (REP-13)', async () => {
    const { server, a, b } = threeNodes();
    const { Index } = (await b('PUT', '/cmpxchg?key=k&index=0', { Object: 'old' })).json;
    server.partition(['A'], ['B', 'C']);
    await b('PUT', `/cmpxchg?key=k&index=${Index}`, { Object: 'new' });
    const valueOnA = async () => (await a('GET', '/cmpxchg?key=k')).json.Results[0].Value.Object;

    expect(await valueOnA()).toBe('old');
    expect((await a('PUT', '/docs?id=users/', user('Ann'))).json.Id).toMatch(/-A$/);
    expect((await a('GET', '/hilo/next?tag=users')).status).toBe(201);
    server.heal();
    expect(await valueOnA()).toBe('new');
  });

  it('holds a request that knows of a transaction it has missed (CT-50, NET-19)', async () => {
    const { server, a, b } = threeNodes();
    server.partition(['A']);
    const { TransactionIndex } = (await b.clusterWide([{ Type: 'PUT', Id: 'users/1', Document: user('Bea') }])).json;
    const informed = a('GET', '/docs?id=users/1', undefined, { 'known-raft-index': String(TransactionIndex) });

    expect((await a('GET', '/docs?id=users/1')).status).toBe(404);
    server.heal();
    expect((await informed).json.Results[0].name).toBe('Bea');
  });
});

describe('waiting for replicas', () => {
  const put = [{ Type: 'PUT', Id: 'users/1', Document: user('Ann') }];

  it('answers once enough other nodes have the write (REP-14)', async () => {
    const { server, a } = threeNodes();
    server.holdReplication();
    const waiting = a.batch(put, '?waitForReplicasTimeout=00:00:15&numberOfReplicasToWaitFor=2');
    server.replicate({ to: 'B' });
    await a('GET', '/stats');
    expect(server.requests.map(({ method }) => method)).toEqual(['GET']);
    server.replicate({ to: 'C' });
    expect((await waiting).status).toBe(201);
  });

  it('takes one other node of three for a majority (REP-14)', async () => {
    const { server, a } = threeNodes();
    server.stopNode('C');
    expect((await a.batch(put, '?waitForReplicasTimeout=00:00:15&numberOfReplicasToWaitFor=majority')).status).toBe(
      201,
    );
  });

  it.each([
    [true, 408],
    [false, 201],
  ])('keeps the write when time runs out, with throwing %s (REP-15)', async (throws, status) => {
    const { server, a, names } = threeNodes();
    server.holdReplication();
    const reply = await a.batch(put, `?waitForReplicasTimeout=00:00:15&throwOnTimeoutInWaitForReplicas=${throws}`);
    expect([reply.status, reply.json.FailImmediately]).toEqual([status, throws || undefined]);
    expect(names()).toEqual(['Ann', null, null]);
  });
});

it('answers 410 on a node that does not hold the database (ERR-3, NET-5)', async () => {
  const server = createRavenServer({ nodes: 3 });
  await sender(server).toServer('PUT', '/admin/databases?replicationFactor=2', { DatabaseName: 'shop' });
  expect((await sender(server, 1)('GET', '/stats')).status).toBe(200);
  expect((await sender(server, 2)('GET', '/stats')).status).toBe(410);
});
