import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ravenError, send } from '../listener/helpers.js';
import { openShop, user } from './support.js';

const ROUTES = ['documents', 'items', 'requests'].flatMap((view) =>
  ['groups', 'list', 'detail'].map((part) => `${view}/${part}`),
);
const PATHS = ['/', ...['overview', ...ROUTES].map((route) => `/_ravenkit/${route}?key=users/ann`)];

test('the bundled page is as new as its sources', () => {
  const script = join(__dirname, '../../scripts/bundle-inspector.js');
  expect(spawnSync(process.execPath, [script, '--check'], { encoding: 'utf8' })).toMatchObject({
    status: 0,
    stderr: '',
  });
});

test('every node serves the page under a strict policy, even a stopped one, and shows itself by default', async () => {
  const { server, urls } = await openShop({ nodes: 2 });
  server.stopNode('B');
  const page = await fetch(urls[1]);
  expect(page.headers.get('content-type')).toBe('text/html; charset=utf-8');
  expect(page.headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'sha256-[^' ]+';/);
  expect(await page.text()).toContain('<title>ravenkit inspector</title>');
  expect((await send(`${urls[1]}/_ravenkit/overview`)).json.value).toMatchObject({
    node: 'B',
    nodes: [
      { tag: 'A', state: 'cut off' },
      { tag: 'B', state: 'stopped' },
    ],
  });
});

test('looking is not logged, moves no counter and springs no trap', async () => {
  const [watched, unwatched] = [await openShop(), await openShop()];
  for (const shop of [watched, unwatched]) {
    await shop.putGuarded('users/ann');
    shop.server.failRequest('lost-request', { method: 'GET' });
  }
  for (const path of PATHS) expect((await fetch(watched.url + path)).status).toBe(200);

  for (const shop of [watched, unwatched]) await shop.putGuarded('users/bob');
  expect(watched.server.requests.map(({ number }) => number)).toEqual([1, 2]);
  expect(watched.vectorOf('users/bob')).toBe(unwatched.vectorOf('users/bob'));
  await expect(send(`${watched.url}/databases/shop/stats`)).rejects.toMatchObject({ code: 'ECONNRESET' });
});

test('every route is read-only, and closed to foreign hosts and origins', async () => {
  const { url } = await openShop();
  for (const path of PATHS) {
    expect(await send(url + path, { method: 'POST', body: '{}' })).toMatchObject(ravenError(405, 'read-only'));
    expect(await send(url + path, { headers: { host: 'other.test' } })).toMatchObject(ravenError(403, 'Host'));
    expect(await send(url + path, { headers: { origin: 'http://other.test' } })).toMatchObject(
      ravenError(403, 'Origin'),
    );
  }
});

test.each([
  ['constructor', 404, 'no route'],
  ['documents/list?database=none', 404, "'none'"],
  ['items/list?node=Z', 404, 'not on that node'],
])('%s is refused with its reason', async (route, status, words) => {
  const { url, server } = await openShop();
  expect(await send(`${url}/_ravenkit/${route}`)).toMatchObject(ravenError(status, words));
  expect(server.requests).toEqual([]);
});

test('the revision of the data changes with every kind of change, and not with a read', async () => {
  const shop = await openShop({ nodes: 2 });
  shop.server.holdReplication();
  const revisions = async () => (await shop.ask('overview', { node: 'B' })).revisions;
  const changes = [
    () => shop.put('users/ann', user()),
    () => shop.server.replicate(),
    () => shop.putItem('locks/1', 1, { '@expires': shop.inSeconds(1) }),
    () => shop.server.clock.advance(120_000),
    () => shop.server.reset(),
  ];
  for (const change of changes) {
    const before = await revisions();
    await change();
    expect((await revisions()).data).not.toBe(before.data);
  }

  const before = await revisions();
  expect(await revisions()).toEqual(before);
  await shop.call('GET', '/docs?id=users/ann');
  const after = await revisions();
  expect([after.data === before.data, after.log === before.log]).toEqual([true, false]);
});
