import type { Topic } from '../../support/suite.js';
import {
  EMPTY,
  entryOf,
  expectError,
  expectStatus,
  inCollection,
  put,
  putItem,
  WireDatabase,
} from '../../support/wire.js';

const create = (http, name, options = {}) =>
  http.send('PUT', `/admin/databases?name=${encodeURIComponent(name)}&replicationFactor=1`, {
    body: { DatabaseName: name },
    ...options,
  });
const drop = (http, name) =>
  http.send('DELETE', '/admin/databases', { body: { DatabaseNames: [name], HardDelete: true } });

export const serverEndpoints: Topic = (it) => {
  it("lists a database's nodes at URLs that answer (NET-1, NET-2)", async ({ http, db, connection }) => {
    const reply = await http.get(
      `/topology?name=${db.name}&first-topology-update&applicationIdentifier=${crypto.randomUUID()}`,
    );
    const topology = expectStatus(reply, 200);
    expect(topology).toMatchObject({
      Nodes: [{ ClusterTag: entryOf(await db.write('a'), 'node').tag, ServerRole: 'Member', Database: db.name }],
      Promotables: [],
      Etag: expect.any(Number),
    });
    expect(await new WireDatabase(connection.fetch, topology.Nodes[0].Url, db.name).ids()).toEqual(['a']);
  });

  it("describes the cluster's members and this node (NET-4)", async ({ http, db }) => {
    const [{ ClusterTag, Url }] = (await http.get(`/topology?name=${db.name}`)).json.Nodes;
    const cluster = expectStatus(await http.get('/cluster/topology'), 200);
    expect(cluster).toMatchObject({
      Topology: { AllNodes: { [ClusterTag]: Url }, Members: { [ClusterTag]: Url }, Promotables: {}, Watchers: {} },
      Etag: expect.any(Number),
      // The official client cannot read a reply without it.
      Status: expect.any(Object),
      Leader: ClusterTag,
      NodeTag: ClusterTag,
    });
    expect(expectStatus(await http.get('/cluster/node-info'), 200)).toMatchObject({
      NodeTag: ClusterTag,
      TopologyId: cluster.Topology.TopologyId,
      CurrentState: cluster.CurrentState,
    });
  });

  it('creates a database under the trimmed name in the body (NET-5)', async ({ http, throwawayName }) => {
    const name = throwawayName();
    const created = expectStatus(await create(http, name, { body: { DatabaseName: ` ${name} ` } }), 201);
    const [{ ClusterTag, Url }] = (await http.get(`/topology?name=${name}`)).json.Nodes;
    expect(created).toMatchObject({
      RaftCommandIndex: expect.any(Number),
      Name: name,
      Topology: { Members: [ClusterTag] },
      NodesAddedTo: [Url],
    });
  });

  it('refuses to create a database twice or under an invalid name (NET-6)', async ({ http, db }) => {
    await db.write('a');
    expectError(await create(http, db.name), 409, 'ConcurrencyException', 'already exists');
    expectError(await create(http, 'not/a*name'), 400, 'BadRequestException');
    expect(await db.ids()).toEqual(['a']);
  });

  it('takes only a numeric ETag header for an update of the record (NET-7)', async ({ http, throwawayName }) => {
    const name = throwawayName();
    expectStatus(await create(http, name, { headers: { ETag: '"5"' } }), 400);
    expectStatus(await create(http, name, { headers: { ETag: '"undefined"' } }), 201);
  });

  it('deletes a database with all that it holds (NET-8)', async ({ http, db, throwawayName }) => {
    await db.clusterBatch([put('a'), putItem('key', 0)]);
    expect(expectStatus(await drop(http, db.name), 200)).toEqual({
      RaftCommandIndex: expect.any(Number),
      PendingDeletes: [],
    });
    expectStatus(await http.get(`/topology?name=${db.name}`), 503);
    expectStatus(await drop(http, throwawayName()), 200);
    expectStatus(await create(http, db.name), 201);
    expect(await db.contents()).toEqual(EMPTY);
  });

  it('returns a database record, or 404 with Database-Missing (NET-9)', async ({ http, db, throwawayName }) => {
    expect(expectStatus(await http.get(`/admin/databases?name=${db.name}`), 200).DatabaseName).toBe(db.name);
    const name = throwawayName();
    const missing = await http.get(`/admin/databases?name=${name}`);
    expect([missing.status, missing.headers.get('database-missing')]).toEqual([404, name]);
  });

  it('states its build (NET-10)', async ({ http }) => {
    const build = expectStatus(await http.get('/build/version'), 200);
    expect(build).toMatchObject({
      BuildVersion: expect.any(Number),
      ProductVersion: expect.stringMatching(/^\d+\.\d+$/),
      CommitHash: expect.any(String),
      FullVersion: expect.stringContaining(build.ProductVersion),
    });
  });

  it('counts documents and tombstones, and in detail items and identities (NET-11)', async ({ db }) => {
    await db.writeGuarded('a');
    await db.createItem('key');
    await db.write('users|');
    const last = entryOf(await db.write('b'), 'node');
    await db.remove('a');
    const counts = { CountOfDocuments: 2, CountOfTombstones: 1, CountOfConflicts: 0, CountOfIndexes: 0, Indexes: [] };
    const stats = await db.read('/stats');
    expect(stats).toMatchObject({ ...counts, LastDocEtag: last.etag, DatabaseId: last.id });
    expect(stats.LastDatabaseEtag).toBeGreaterThan(last.etag);
    expect(entryOf(stats.DatabaseChangeVector, 'node').etag).toBe(stats.LastDatabaseEtag);
    expect(await db.read('/stats/detailed')).toMatchObject({
      ...counts,
      CountOfCompareExchange: 2,
      CountOfIdentities: 1,
    });
  });

  it('counts by collection, and keeps listing an emptied one (NET-12)', async ({ db }) => {
    await db.batch([
      put('a', inCollection('Users')),
      put('b', inCollection('Users')),
      put('c', inCollection('Orders')),
    ]);
    await db.remove('c');
    const stats = await db.read('/collections/stats');
    expect(stats).toEqual({ CountOfDocuments: 2, CountOfConflicts: 0, Collections: { Users: 2, Orders: 0 } });
  });

  it('answers a health check (NET-13)', async ({ db }) => {
    expect([200, 204]).toContain((await db.get('/healthcheck')).status);
  });

  it('hands out rising operation ids, with the node to ask about them', async ({ db }) => {
    const first = await db.read('/operations/next-operation-id');
    expect(first).toEqual({ Id: expect.any(Number), NodeTag: entryOf(await db.write('a'), 'node').tag });
    expect((await db.read('/operations/next-operation-id')).Id).toBeGreaterThan(first.Id);
  });
};
