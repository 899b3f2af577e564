import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { systemClock } from '../../src/clock.js';
import { RequestExecutor } from '../../src/http/request-executor.js';
import { normalizeUrls } from '../../src/http/urls.js';

const cleanUps = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});
export const onTestEnd = (cleanUp) => cleanUps.push(cleanUp);

const parse = ({ body }) => body;
export const read = { method: 'GET', path: '/docs', query: [['id', 'users/1']], kind: 'read', parse };
export const write = { method: 'POST', path: '/bulk_docs', body: '{"Commands":[]}', kind: 'write', parse };
export const raft = { ...write, kind: 'raft' };

/** The back-offs of a clock that always draws 0. */
const BACKOFFS = [50, 100, 200, 400, 800, 1000];

/** Stands still unless told, and skips back-offs. Any other sleep is a timeout, and runs for real. */
export function testClock() {
  const clock = {
    time: 1_700_000_000_000,
    backoffs: [],
    now: () => clock.time,
    random: () => 0,
    async sleep(milliseconds, options) {
      if (!BACKOFFS.includes(milliseconds)) return systemClock.sleep(milliseconds, options);
      clock.backoffs.push(milliseconds);
      clock.time += milliseconds;
    },
  };
  return clock;
}

/** A timeout for tests that wait it out. */
export const SHORT_MS = 500;

export function executorFor(urls, { database = 'shop', clock = testClock(), topology = false, ...connection } = {}) {
  const executor = new RequestExecutor({
    urls: normalizeUrls(urls, connection),
    database,
    connection,
    clock,
    disableTopologyUpdates: !topology,
  });
  onTestEnd(() => executor.dispose());
  return executor;
}

export const reply =
  (status, body = '', headers = {}) =>
  (response) =>
    response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));

export const ravenError = (status, type, extra = {}) =>
  reply(status, { Url: '/', Type: type, Message: 'Short text.', Error: `${type}: Long text.`, ...extra });

export const faults = {
  reset: (response) => response.socket.resetAndDestroy(),
  closed: (response) => response.socket.destroy(),
  hung: () => {},
  cutBody: (response) =>
    response.writeHead(200, { 'content-length': 99 }).write('{"Resu', () => response.socket.destroy()),
  hungBody: (response) => response.writeHead(200, { 'content-length': 99 }).write('{"Resu'),
  drippingBody(response) {
    const timer = setInterval(() => response.write(' '), 20);
    response.on('close', () => clearInterval(timer));
  },
  invalidJson: reply(200, '{"Results":[}'),
  htmlSuccess: reply(200, '<html>Sign in</html>'),
  proxy500: reply(500, '<html>Oops</html>'),
  proxy502: reply(502, '<html>Bad gateway</html>'),
  proxy503: reply(503, 'upstream connect error'),
  proxy504: reply(504, { message: 'Endpoint request timed out' }),
  noLeader: ravenError(408, 'System.TimeoutException'),
};
export const unavailable = ravenError(503, 'Raven.Client.Exceptions.Database.DatabaseLoadTimeoutException');

/** Listens on loopback and hands each whole request to `handle`. It can be stopped, and started on the same port. */
export async function startListener(handle, tls) {
  const onRequest = async (request, response) => {
    const chunks = await request.toArray().catch(() => null);
    const { method, url, headers, socket } = request;
    if (chunks) handle({ method, url, headers, socket, body: Buffer.concat(chunks).toString() }, response);
  };
  const server = tls ? createTlsServer(tls, onRequest) : createServer(onRequest);
  let port = 0;
  const start = () => once(server.listen(port, '127.0.0.1'), 'listening');
  const stop = async () => {
    await new Promise((resolve) => server.close(resolve).closeAllConnections());
    // Lets clients see that their idle connections have closed.
    await systemClock.sleep(10);
  };
  await start();
  port = server.address().port;
  onTestEnd(stop);
  return { server, url: `${tls ? 'https' : 'http'}://127.0.0.1:${port}`, start, stop };
}

/** A node that plays `script` in order and then `otherwise`. Topology requests are answered and logged apart. */
export async function startNode(script = [], { tag = 'A', tls } = {}) {
  const node = { tag, script, requests: [], topologyRequests: [], otherwise: reply(200, { from: tag }) };
  node.topology = (response) => topologyOf([node])(response);
  const listener = await startListener((request, response) => {
    const isTopology = /^(\/cluster)?\/topology/.test(request.url);
    (isTopology ? node.topologyRequests : node.requests).push(request);
    (isTopology ? node.topology : (node.script.shift() ?? node.otherwise))(response);
  }, tls);
  return Object.assign(node, listener);
}

export const topologyOf = (nodes, etag = 1) =>
  reply(200, {
    Etag: etag,
    Nodes: nodes.map(({ url, tag, role = 'Member' }) => ({ Url: url, ClusterTag: tag, ServerRole: role })),
  });

export async function startCluster(size) {
  const nodes = [];
  for (const tag of 'ABCDEFG'.slice(0, size)) nodes.push(await startNode([], { tag }));
  for (const node of nodes) node.topology = topologyOf(nodes);
  return nodes;
}

export const raftIdsOf = (...nodes) =>
  nodes.flatMap(({ requests }) => requests.map(({ url }) => /raft-request-id=(.*)/.exec(url)?.[1]));

export const failureOf = (promise) =>
  promise.then(
    (value) => Promise.reject(new Error(`Expected a failure, got ${JSON.stringify(value)}`)),
    (error) => error,
  );
