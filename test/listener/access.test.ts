import { Agent } from 'node:http';
import { DOCUMENT, ravenError, send, serveShop } from './helpers.js';

const APP = 'http://localhost:5173';

const put = (url, headers, agent = false) => send(url + DOCUMENT, { method: 'PUT', body: '{}', headers, agent });
const preflight = (url, origin) =>
  send(url + DOCUMENT, {
    method: 'OPTIONS',
    headers: {
      origin,
      'access-control-request-method': 'PUT',
      'access-control-request-headers': 'raven-client-version',
    },
  });

describe('the Host header', () => {
  test.each(['localhost', 'LOCALHOST:1', 'app.localhost:1', '127.0.0.1:1', '[::1]:1'])('may be %s', async (host) => {
    const { url } = await serveShop();
    expect((await put(url, { host })).status).toBe(201);
  });

  test.each(['other.test', 'localhost.other.test', '127.0.0.1.other.test', 'notlocalhost', '192.0.2.1', '0.0.0.0'])(
    'may not be %s',
    async (host) => {
      const { url, stored } = await serveShop();
      expect(await put(url, { host })).toMatchObject(ravenError(403, `--allow-host ${host}`));
      expect(stored()).toBeNull();
    },
  );

  test('may be an allowed name, which the topology then uses', async () => {
    const { url } = await serveShop({ allowedHosts: ['Raven'] });
    const { json } = await send(`${url}/topology?name=shop`, { headers: { host: 'raven:8080' } });
    expect(json.Nodes[0].Url).toBe('http://raven:8080');
  });

  test('may be any address, but not any name, once the server is open to the network', async () => {
    const { url } = await serveShop({ host: '0.0.0.0' });
    expect((await put(url, { host: '192.0.2.1:8080' })).status).toBe(201);
    expect((await put(url, { host: 'other.test' })).status).toBe(403);
  });

  test('is checked for each request of a connection', async () => {
    const { url } = await serveShop();
    const agent = new Agent({ keepAlive: true, maxSockets: 1 });
    const statuses = [];
    for (const host of ['localhost', 'other.test', 'localhost'])
      statuses.push((await put(url, { host }, agent)).status);
    expect(statuses).toEqual([201, 403, 201]);
  });
});

describe('a page of another origin', () => {
  test.each([APP, 'https://other.test', 'null'])('is refused by default: %s (NET-33, NET-34)', async (origin) => {
    const { url, stored } = await serveShop();
    const headers = { origin };
    for (const reply of [
      await put(url, headers),
      await send(url + DOCUMENT, { headers }),
      await preflight(url, origin),
    ]) {
      expect(reply).toMatchObject(ravenError(403, `Origin '${origin}' is not allowed`));
      expect(reply.headers['access-control-allow-origin']).toBeUndefined();
    }
    expect(stored()).toBeNull();
  });

  test('may link to the server, but not call it through an image', async () => {
    const { url } = await serveShop();
    const from = (dest) =>
      send(`${url}/build/version`, { headers: { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': dest } });
    expect((await from('document')).status).toBe(200);
    expect(await from('image')).toMatchObject(ravenError(403, 'may not embed'));
  });

  test('needs no permission behind a proxy that keeps the Host (NET-34)', async () => {
    const { url } = await serveShop();
    expect((await put(url, { origin: APP, host: 'localhost:5173' })).status).toBe(201);
    expect((await put(url, { origin: 'https://localhost', host: 'localhost' })).status).toBe(201);
  });
});

describe('cors', () => {
  test('answers the preflight of an allowed origin, however the option spells it', async () => {
    const { url } = await serveShop({ cors: ['HTTP://LocalHost:5173/'] });
    expect(await preflight(url, APP)).toMatchObject({
      status: 204,
      headers: {
        'access-control-allow-origin': APP,
        'access-control-allow-methods': expect.stringContaining('PUT'),
        'access-control-allow-headers': 'raven-client-version',
      },
    });
  });

  test("lets the page read RavenDB's headers (NET-16, ERR-6)", async () => {
    const { url } = await serveShop({ cors: [APP] });
    const { headers } = await send(`${url}/topology?name=missing`, { headers: { origin: APP } });
    expect(headers).toMatchObject({ 'access-control-allow-origin': APP, vary: 'Origin' });
    expect(headers['access-control-expose-headers'].split(', ')).toEqual(
      expect.arrayContaining(['raven-server-version', 'database-missing']),
    );
  });

  test("lets the page read the listener's own refusals", async () => {
    const { url } = await serveShop({ cors: [APP], maxBodyBytes: 1 });
    expect(await put(url, { origin: APP })).toMatchObject({
      status: 413,
      headers: { 'access-control-allow-origin': APP },
    });
  });

  test('still refuses other origins, unless it is *', async () => {
    const origin = 'http://localhost:5174';
    expect((await put((await serveShop({ cors: [APP] })).url, { origin })).status).toBe(403);
    expect((await put((await serveShop({ cors: ['*'] })).url, { origin })).status).toBe(201);
  });
});
