import { DocumentStore } from 'ravenkit';
import manifest from '../../package.json';
import { DOCUMENT, send, serveShop, socketTo } from '../listener/helpers.js';
import { ravenkit, serve } from './child.js';

describe('ravenkit serve', () => {
  test.each(['SIGINT', 'SIGTERM'])('prints its address and ends cleanly on %s, in mid-request', async (signal) => {
    const { url, stop } = await serve();
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
    const socket = socketTo(url).on('error', () => socket.destroy());
    socket.write(`PUT ${DOCUMENT} HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n{`);
    await send(url + DOCUMENT);
    expect(await stop(signal)).toEqual({ code: 0, stdout: `Server available on: ${url}\n`, stderr: '' });
  });

  test('creates each database, and follows real time', async () => {
    const { url, stop } = await serve('--database=crm');
    const before = Date.now();
    await send(`${url}/databases/crm/docs?id=a`, { method: 'PUT', body: '{}' });
    const [document] = (await send(`${url}/databases/crm/docs?id=a`)).json.Results;
    const modified = Date.parse(document['@metadata']['@last-modified']);
    expect(modified).toBeGreaterThanOrEqual(before);
    expect(modified).toBeLessThanOrEqual(Date.now());
    expect((await send(url + DOCUMENT)).status).toBe(404);
    expect((await send(`${url}/topology?name=other`)).status).toBe(503);
    await stop();
  });

  test.each([
    ['', 'refused'],
    ['--rules server', 'saved'],
  ])('with "%s", a guarded save over an unguarded write is %s (AG-27)', async (flags, outcome) => {
    const { url, stop } = await serve(flags);
    const store = new DocumentStore(url, 'shop');
    const [first, second] = [1, 2].map(() => store.openSession({ transactionMode: 'ClusterWide' }));
    await first.store({ name: 'first', '@metadata': { '@collection': 'Users' } }, 'users/1');
    await first.saveChanges();
    (await second.load('users/1')).name = 'guarded';
    await send(url + DOCUMENT, { method: 'PUT', body: '{"name":"unguarded","@metadata":{"@collection":"Users"}}' });
    const result = await second.saveChanges().then(
      () => 'saved',
      (error) => (/Concurrency/.test(error.name) ? 'refused' : error),
    );
    expect(result).toBe(outcome);
    await store.dispose();
    await stop();
  });

  test('applies the flags for hosts, origins and limits', async () => {
    const { url, stop } = await serve(
      '--allow-host raven --cors http://app.test --max-body-size 1KB --max-json-depth 2',
    );
    const headers = { host: 'raven', origin: 'http://app.test' };
    const statusOf = async (body) => (await send(url + DOCUMENT, { method: 'PUT', headers, body })).status;
    expect(await statusOf('{"a":[]}'.padEnd(1024))).toBe(201);
    expect(await statusOf('{"a":[]}'.padEnd(1025))).toBe(413);
    expect(await statusOf('{"a":[[]]}')).toBe(400);
    await stop();
  });

  test('warns when it is open to the network', async () => {
    const { stop } = await serve('--host 0.0.0.0');
    expect((await stop()).stderr).toMatch(/^ravenkit: warning: --host 0\.0\.0\.0 .* without authentication\..*\n$/);
  });

  test('explains a busy port in one line', async () => {
    const { port } = new URL((await serveShop()).url);
    expect(await ravenkit(`serve --port ${port}`).ended).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(`^ravenkit: Cannot listen on 127.0.0.1:${port}: the port is in use.*\n$`),
    });
  });
});

describe('ravenkit', () => {
  test.each(['', 'serve --help'])('shows the help for "%s"', async (commandLine) => {
    const { code, stdout } = await ravenkit(commandLine).ended;
    expect(code).toBe(0);
    expect(stdout).toMatch(/^Usage: ravenkit serve.*--port PORT.*--database NAME.*--rules RULES/s);
  });

  test('shows its version', async () => {
    expect(await ravenkit('--version').ended).toEqual({ code: 0, stdout: `${manifest.version}\n`, stderr: '' });
  });

  test.each([
    ['sevre', 'Unknown command "sevre".'],
    ['serve --port 0x50', '--port must be a whole number from 0 to 65535, but is "0x50".'],
    ['serve --port 0 --fixtures a.json', '--fixtures needs a --database'],
    ['serve --port 0 --guards', '--guards applies only to --fixtures.'],
    ['serve --port 0 --nodes 10', '--nodes must be from 1 to 9, but is "10".'],
    ['serve --port 0 --rules strict', '--rules must be "documented" or "server", but is "strict".'],
    ['serve --port 0 --cors * --cors app.test', 'or *, but is "app.test".'],
    ['serve --port 0 --max-body-size big', '--max-body-size must be a size such as'],
    ['serve --port 0 --database a/b', 'a/b'],
  ])('explains "%s" in one line', async (commandLine, words) => {
    const { code, stdout, stderr } = await ravenkit(commandLine).ended;
    expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
    expect(stderr).toMatch(/^ravenkit: .* See "ravenkit --help"\.\n$/);
    expect(stderr).toContain(words);
  });
});
