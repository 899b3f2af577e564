import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createRavenServer, type RavenServer } from 'ravenkit/mocks';

export const shop = (options = {}) => createRavenServer({ databases: ['shop'], ...options });

export const idsIn = (server: RavenServer, database = 'shop') =>
  server
    .database(database)
    .documents()
    .map((document) => document['@metadata']['@id']);

/** Returns a function that names a file in a directory that each test gets to itself. */
export function scratchDirectory() {
  let directory: string;
  beforeEach(() => (directory = mkdtempSync(join(tmpdir(), 'ravenkit-'))));
  afterEach(() => rmSync(directory, { recursive: true }));
  return (name = '') => join(directory, name);
}

/** Sends to a node's database 'shop', or to the node itself if the path starts with '!'. A string goes as it is. */
export function wire(server: RavenServer, node = 0) {
  return async (method: string, path: string, body?: unknown, headers = {}) => {
    const reply = await server.handle({
      method,
      url: server.urls[node] + (path.startsWith('!') ? path.slice(1) : `/databases/shop${path}`),
      headers: { 'raven-client-version': '7.2.0', ...headers },
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
    return { ...reply, json: reply.body ? JSON.parse(reply.body) : null };
  };
}

export const EXACT = '{"b":9007199254740993,"2":1.50,"1":"é😀","__proto__":{"a":1},"@metadata":{"@collection":"Odd"}}';

export const clusterPut = (Id: string, Document = {}) => ({
  Commands: [{ Type: 'PUT', Id, Document }],
  TransactionMode: 'ClusterWide',
});

/** Puts one of everything into a three-node server. */
export async function fill(server: RavenServer, afterEachStep = () => undefined) {
  const [a, b] = [0, 1].map((node) => async (...request: Parameters<ReturnType<typeof wire>>) => {
    expect((await wire(server, node)(...request)).json?.Error).toBeUndefined();
    afterEachStep();
  });
  const expiring = { '@metadata': { '@expires': '2999-01-01T00:00:00Z' } };
  await a('PUT', '/docs?id=odd/Exact', EXACT);
  await b('PUT', '/docs?id=users|', { name: 'Ann', '@metadata': { '@collection': 'Users' } });
  await a('PUT', '/docs?id=gone', { '@metadata': { '@collection': 'Emptied' } });
  await a('DELETE', '/docs?id=gone');
  await a('POST', '/bulk_docs?raft-request-id=guarded', clusterPut('users/bob', expiring));
  await a('PUT', '/cmpxchg?key=emails/ann&index=0', '{"Object":1.0}');
  await a('PUT', '/cmpxchg?key=freed&index=0', { Object: null });
  await a('DELETE', `/cmpxchg?key=freed&index=${server.database('shop').compareExchangeItem('freed').index}`);
  await a('GET', '/hilo/next?tag=orders');
  await a('GET', '/operations/next-operation-id');
  await a('POST', '/admin/expiration/config', { DeleteFrequencyInSec: 5 });
  await a('PUT', '/admin/indexes', { Indexes: [{ Name: 'Users/ByName', Maps: ['from u in docs.Users select u'] }] });
  await a('PUT', '!/admin/databases', { DatabaseName: 'small', Settings: { RunInMemory: 'true' } });
  server.holdReplication();
  await a('PUT', '/docs?id=torn', { '@metadata': { '@collection': 'Left' } });
  await b('PUT', '/docs?id=torn', { '@metadata': { '@collection': 'Right' } });
  server.releaseReplication();
  afterEachStep();
}

/** All that clients can read of a server that was filled, as text. */
export async function observe(server: RavenServer) {
  const paths = ['/docs', '/docs?id=torn', '/cmpxchg', '/stats/detailed', '/collections/stats', '/debug/identities'];
  paths.push('/indexes', '!/cluster/topology', '!/admin/databases?name=shop', '!/admin/databases?name=small');
  const replies = server.urls.flatMap((_, node) => paths.map((path) => wire(server, node)('GET', path)));
  return (await Promise.all(replies)).map(({ status, body }) => `${status} ${body}`);
}
