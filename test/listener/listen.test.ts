import { once } from 'node:events';
import { Agent } from 'node:http';
import { DocumentStore, InvalidOperationException } from 'ravenkit';
import { createRavenServer } from 'ravenkit/mocks';
import { listen } from 'ravenkit/mocks/node';
import { DOCUMENT, listenTo, ravenError, scriptedServer, send, serveShop, socketTo } from './helpers.js';

const portOf = (url) => Number(new URL(url).port);
const echo = async ({ url, nodeUrls }) => ({ status: 200, headers: {}, body: JSON.stringify({ url, nodeUrls }) });

/** Listens on three ports in a row. Any guess can be taken, so it tries a few. */
async function listenInARow() {
  for (let attempt = 1; ; attempt++) {
    const probe = await listen(scriptedServer(echo));
    await probe.close();
    try {
      return { first: portOf(probe.url), ...(await listenTo(scriptedServer(echo, 3), { port: portOf(probe.url) })) };
    } catch (error) {
      if (attempt === 20) throw error;
    }
  }
}

describe('listen', () => {
  test('serves the same data as the server has in process, on a free loopback port', async () => {
    const { server, url } = await serveShop();
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
    await send(url + DOCUMENT, { method: 'PUT', body: '{"name":"Åsa 🐦"}' });

    const store = new DocumentStore(url, 'shop');
    expect(await store.openSession().load('users/1')).toMatchObject({ name: 'Åsa 🐦' });
    expect(await server.createStore('shop').openSession().load('users/1')).toMatchObject({ name: 'Åsa 🐦' });
    await store.dispose();
  });

  test('frees its port on close, with a connection open, and may be closed twice', async () => {
    const { server, url, close } = await serveShop();
    const agent = new Agent({ keepAlive: true });
    await send(url + DOCUMENT, { method: 'PUT', body: '{}', agent });
    await Promise.all([close(), close()]);

    await listenTo(server, { port: portOf(url) });
    expect((await send(url + DOCUMENT)).status).toBe(200);
  });

  test('says so when the port is busy', async () => {
    const { server, url } = await serveShop();
    const error = await listen(server, { port: portOf(url) }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InvalidOperationException);
    expect(error.message).toContain(`127.0.0.1:${portOf(url)}: the port is in use`);
    expect(error.cause.code).toBe('EADDRINUSE');
  });

  test.each([
    [{ port: 65_536 }, "'port' must be a whole number from 0 to 65535"],
    [{ port: '80' }, "but was '80'"],
    [{ host: '' }, "'host' must be an IP address or a host name"],
    [{ host: 'localhost:80' }, "'host' must be"],
    [{ cors: 'http://localhost:5173' }, 'must be an array'],
    [{ cors: ['localhost:5173'] }, 'an origin such as'],
    [{ cors: ['http://localhost:5173/app'] }, 'an origin such as'],
    [{ allowedHosts: ['raven:8080'] }, 'without a scheme or port'],
    [{ maxBodyBytes: 0 }, 'maxBodyBytes'],
    [{ maxJsonDepth: NaN }, 'maxJsonDepth'],
    [{ prot: 0 }, "no option 'prot'"],
    [0, 'must be an object'],
  ])('refuses the options %j', async (options, words) => {
    const error = await listen(createRavenServer(), options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(TypeError);
    expect(error.message).toContain(words);
  });

  test('refuses what is not a server', async () => {
    await expect(listen({ port: 0 })).rejects.toThrow('createRavenServer()');
  });
});

describe('the advertised topology (NET-1)', () => {
  const advertised = async (url, host) =>
    (await send(`${url}/topology?name=shop`, { headers: host ? { host } : {} })).json.Nodes.map((node) => node.Url);

  test('spells the address as the caller does, also behind a forwarded port', async () => {
    const { url } = await serveShop();
    expect(await advertised(url)).toEqual([url]);
    expect(await advertised(url, 'localhost:9000')).toEqual(['http://localhost:9000']);
  });

  test('never names the wildcard address', async () => {
    const { url } = await serveShop({ host: '0.0.0.0' });
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
    expect(await advertised(url)).toEqual([url]);
  });
});

describe('several nodes', () => {
  test('each have a port that leads to that node', async () => {
    const server = scriptedServer(echo, 3);
    const { url, urls } = await listenTo(server);
    expect(new Set(urls).size).toBe(3);
    expect(url).toBe(urls[0]);
    for (const nodeUrl of urls) {
      expect((await send(`${nodeUrl}//a?b=%2F`)).json).toEqual({
        url: `${nodeUrl}//a?b=%2F`,
        nodeUrls: urls,
      });
    }
  });

  test('take the ports after a given one', async () => {
    const { first, urls } = await listenInARow();
    expect(urls.map(portOf)).toEqual([first, first + 1, first + 2]);
  });

  test('leave no port open when a later one is busy', async () => {
    const { first, close } = await listenInARow();
    await close();
    await listenTo(scriptedServer(echo), { port: first + 1 });
    await expect(listen(scriptedServer(echo, 3), { port: first })).rejects.toThrow(`:${first + 1}: the port is in use`);
    expect(portOf((await listenTo(scriptedServer(echo), { port: first })).url)).toBe(first);
  });
});

describe('failures', () => {
  test('a simulated reset breaks the connection', async () => {
    const { url } = await listenTo(scriptedServer(async () => ({ failure: 'reset' })));
    await expect(send(url + DOCUMENT)).rejects.toMatchObject({ code: 'ECONNRESET' });
  });

  test('a stopped node answers 503', async () => {
    const { url } = await listenTo(scriptedServer(async () => ({ failure: 'refused' })));
    expect((await send(url + DOCUMENT)).status).toBe(503);
  });

  test('a fault in the server is an error reply, not a crash', async () => {
    const { url } = await listenTo(scriptedServer(() => Promise.reject(new Error('broken'))));
    expect(await send(url + DOCUMENT)).toMatchObject(ravenError(500, 'broken'));
  });

  test('a held request learns that its caller has gone (NET-19)', async () => {
    let hold;
    const held = new Promise((resolve) => (hold = resolve));
    const { url } = await listenTo(scriptedServer((request) => new Promise(() => hold(request.signal))));
    const socket = socketTo(url);
    socket.write(`GET ${DOCUMENT} HTTP/1.1\r\nHost: localhost\r\n\r\n`);
    const signal = await held;
    expect(signal.aborted).toBe(false);

    socket.destroy();
    await once(signal, 'abort');
    expect(signal.aborted).toBe(true);
  });
});
