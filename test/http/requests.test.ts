import { gzipSync } from 'node:zlib';
import axios from 'axios';
import { systemClock } from '../../src/clock.js';
import { InvalidArgumentException, InvalidOperationException } from '../../src/errors/index.js';
import { newRaftRequestId } from '../../src/http/raft-request-id.js';
import { normalizeUrls } from '../../src/http/urls.js';
import { stringifyJson } from '../../src/wire/json.js';
import { executorFor, failureOf, onTestEnd, raft, raftIdsOf, read, reply, startNode, write } from './support.js';

describe('a request', () => {
  test('carries a numeric client version of at least 5.2, so that guards stay on (CT-3)', async () => {
    const node = await startNode();
    const instance = axios.create({ proxy: false, headers: { 'raven-client-version': '1.0.0' } });
    await executorFor(node.url).execute(raft);
    await executorFor(node.url, { axios: instance }).execute(raft);
    expect(node.requests.map(({ headers }) => headers['raven-client-version'])).toEqual(['7.2.3', '7.2.3']);
  });

  test('sends and receives JSON text with every digit and key in place', async () => {
    const text = '{"b":9007199254740993,"2":1.50,"é":"😀"}';
    for (const options of [{}, { axios: axios.create({ proxy: false }) }]) {
      const node = await startNode([reply(201, text)]);
      const body = await executorFor(node.url, options).execute({ ...write, body: ` ${text}` });
      expect(stringifyJson(body)).toBe(text);
      expect(node.requests[0]).toMatchObject({
        body: ` ${text}`,
        headers: { 'content-type': 'application/json; charset=utf-8', accept: 'application/json' },
      });
    }
  });

  test('reads a compressed reply (NET-24)', async () => {
    const zipped = (response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync('{"a":1}'));
    expect(await executorFor((await startNode([zipped])).url).execute(read)).toEqual({ a: 1 });
  });

  test("keeps users' text as text in the URL", async () => {
    const node = await startNode();
    const id = "a&id=b #?/+%20'é😀\n";
    const query = Object.entries({ id, start: 0, gone: undefined, all: false });
    await executorFor(node.url, { database: 'a/b?c' }).execute({ ...read, query });
    const url = new URL(node.requests[0].url, node.url);
    expect(url.pathname).toBe('/databases/a%2Fb%3Fc/docs');
    expect(Object.fromEntries(url.searchParams)).toEqual({ id, start: '0', all: 'false' });
  });

  test.each([
    ['half a surrogate pair', 'shop', { ...read, query: [['id', '\ud800']] }, /surrogate/],
    ['a database name that would leave its path', '..', read, /needs a database/],
    ['no database', null, read, /needs a database/],
  ])('is not sent with %s', async (_, database, command, message) => {
    const node = await startNode();
    await expect(executorFor(node.url, { database }).execute(command)).rejects.toThrow(message);
    expect(node.requests).toEqual([]);
  });

  test('has Known-Raft-Index only when there is an index to wait for (NET-19, CT-50)', async () => {
    const node = await startNode();
    for (const knownRaftIndex of [17, 0, undefined]) await executorFor(node.url).execute(read, { knownRaftIndex });
    expect(node.requests.map(({ headers }) => headers['known-raft-index'])).toEqual(['17', undefined, undefined]);
  });

  test('hands the status and headers of a 404 without a body to the command (ERR-8, CT-52)', async () => {
    const node = await startNode([reply(404, '', { 'Database-Cluster-Tx-Id': 'TXID' })]);
    const parse = ({ status, body, header }) => [status, body, header('database-cluster-tx-id'), header('etag')];
    expect(await executorFor(node.url).execute({ ...read, parse })).toEqual([404, null, 'TXID', undefined]);
  });

  test('goes under a path prefix with custom headers, and asks for no topology (NET-33)', async () => {
    const node = await startNode();
    await executorFor(`${node.url}/api/raven/`, { topology: true, headers: { 'X-Token': 't' } }).execute(read);
    expect(node.requests).toMatchObject([
      { url: '/api/raven/databases/shop/docs?id=users%2F1', headers: { 'x-token': 't' } },
    ]);
  });

  test("goes through the user's axios instance, whose baseURL resolves a relative URL", async () => {
    const node = await startNode([reply(404)]);
    const instance = axios.create({ proxy: false, baseURL: node.url, headers: { 'x-default': 'd' } });
    instance.interceptors.request.use((config) => (config.headers.set('x-added', 'a'), config));
    expect(await executorFor('/raven', { axios: instance, topology: true }).execute(read)).toBeNull();
    expect(node.requests).toMatchObject([
      { url: '/raven/databases/shop/docs?id=users%2F1', headers: { 'x-default': 'd', 'x-added': 'a' } },
    ]);
  });

  test("uses a proxy only if the user's axios instance asks for one", async () => {
    const [node, proxy] = [await startNode(), await startNode([], { tag: 'proxy' })];
    const saved = { ...process.env };
    onTestEnd(() => void (process.env = saved));
    Object.assign(process.env, { http_proxy: proxy.url, no_proxy: '', NO_PROXY: '' });
    expect(await executorFor(node.url).execute(read)).toEqual({ from: 'A' });
    expect(await executorFor(node.url, { axios: axios.create() }).execute(read)).toEqual({ from: 'proxy' });
  });

  test('is refused after dispose, while one under way gets its answer', async () => {
    const node = await startNode();
    const executor = executorFor(node.url);
    node.script.push((response) => (executor.dispose(), reply(201, { saved: true })(response)));
    expect(await executor.execute(write)).toEqual({ saved: true });
    expect(await failureOf(executor.execute(write))).toBeInstanceOf(InvalidOperationException);
    expect(node.requests).toHaveLength(1);
  });
});

describe('raft-request-id (NET-21)', () => {
  test('is on Raft commands alone, and new for each even if time and randomness stand still', async () => {
    const node = await startNode();
    const executor = executorFor(node.url);
    for (const command of [raft, raft, write, read]) await executor.execute(command);
    const [first, second, ...others] = raftIdsOf(node);
    expect(first).toMatch(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);
    expect(second).not.toBe(first);
    expect(others).toEqual([undefined, undefined]);
  });

  test('differs between processes that start in the same millisecond', () => {
    const firstIds = Array.from({ length: 5000 }, () => newRaftRequestId({ ...systemClock, now: () => 1 }));
    expect(new Set(firstIds).size).toBe(5000);
  });
});

describe('settings', () => {
  test('URLs lose closing slashes and repeats', () => {
    expect(normalizeUrls(['HTTP://Host:8080/', 'http://host:8080', 'http://[::1]/a//'], {})).toEqual([
      'http://host:8080',
      'http://[::1]/a',
    ]);
  });

  const url = 'http://127.0.0.1:1';
  test.each([
    [[], {}, /at least one/],
    [undefined, {}, /URL 1 /],
    ['localhost:8080', {}, /URL 1 /],
    ['//host', {}, /URL 1 /],
    ['ftp://host', {}, /URL 1 /],
    [[url, 'http://host?key=hunter2'], {}, /URL 2 /],
    ['http://ann:hunter2@host', {}, /headers option/],
    ['/raven', {}, /needs a page/],
    [[url, 'https://host'], {}, /mix http and https/],
    [url, { authOptions: { ca: 'hunter2' } }, /need https/],
    [url, { headers: { 'raven-client-version': '1' } }, /sets raven-client-version itself/],
    [url, { headers: { 'X-Token': 'hunter2\r\nX: y' } }, /X-Token must be one line/],
    [url, { headers: { 'X-Token': undefined } }, /X-Token must be one line/],
    [url, { headers: { 'X-Token: hunter2': '' } }, /not an HTTP header name/],
    [url, { timeoutMs: 0 }, /timeoutMs/],
    [url, { timeoutMs: '5' }, /timeoutMs/],
    [url, { maxAttempts: 1.5 }, /maxAttempts/],
    [url, { adapter: 'fetch' }, /getAdapter/],
    [url, { axios: {} }, /axios\.create/],
  ])('%j with %j is refused without quoting a secret (NET-39)', (urls, connection, message) => {
    const check = () => normalizeUrls(urls, connection);
    expect(check).toThrow(InvalidArgumentException);
    expect(check).toThrow(message);
    expect(check).not.toThrow(/hunter2/);
  });
});
