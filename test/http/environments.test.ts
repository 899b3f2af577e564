import { execFile } from 'node:child_process';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { http, HttpResponse } from 'msw';
import { setupServer } from 'msw/node';
import { executorFor, failureOf, onTestEnd, read, reply, startNode, write } from './support.js';

const root = resolve(__dirname, '../..');

/** Bundles a program that has `connect(url, connection)` and `read` in scope. */
async function bundle(program, options) {
  const contents = `
    import { systemClock as clock } from './src/clock.ts';
    import { RequestExecutor } from './src/http/request-executor.ts';
    import { normalizeUrls } from './src/http/urls.ts';
    const connect = (url, connection = {}) =>
      new RequestExecutor({ urls: normalizeUrls(url, connection), database: 'shop', connection, clock });
    const read = { method: 'GET', path: '/docs', kind: 'read', parse: ({ body }) => body };
    ${program}`;
  const stdin = { contents, resolveDir: root };
  return (await build({ stdin, bundle: true, minify: true, write: false, ...options })).outputFiles[0].text;
}

test('a script that never disposes has nothing left that would keep it running', async () => {
  const node = await startNode();
  const script = await bundle(
    `const { from } = await connect('${node.url}').execute(read);
     await new Promise(setImmediate);
     const holds = process.getActiveResourcesInfo();
     console.log(JSON.stringify({ from, holds }));`,
    { platform: 'node', format: 'esm', packages: 'external' },
  );
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], { cwd: root });
  const { from, holds } = JSON.parse(stdout);
  expect(from).toBe('A');
  expect(holds.filter((kind) => /TCP|Timeout/.test(kind))).toEqual([]);
});

test('a minified browser bundle needs nothing of Node, takes a relative URL and refuses redirects', async () => {
  const node = await startNode([reply(200, { from: 'A' }), reply(307, '', { location: '/elsewhere' })]);
  class PageRequest extends Request {
    constructor(url, init) {
      super(new URL(url, node.url), init);
    }
  }
  const page = { fetch, Request: PageRequest, Response, URL, URLSearchParams, AbortController, TextEncoder };
  Object.assign(page, { setTimeout, clearTimeout, location: new URL(node.url) });
  const program = `globalThis.load = async (options) => connect('/raven', options).execute(read);`;
  runInNewContext(await bundle(program, { platform: 'browser' }), page);

  expect(await page.load()).toEqual({ from: 'A' });
  expect((await failureOf(page.load())).name).toBe('BadResponseException');
  expect(node.requests.map(({ url }) => url)).toEqual(Array(2).fill('/raven/databases/shop/docs'));
});

test('MSW intercepts requests, also of an executor that was made before it listened', async () => {
  const node = await startNode();
  const executor = executorFor(node.url);
  const server = setupServer(
    http.get(`${node.url}/databases/shop/docs`, () => HttpResponse.json({ from: 'msw' })),
    http.post(`${node.url}/databases/shop/bulk_docs`, () => HttpResponse.error()),
  );
  server.listen({ onUnhandledRequest: 'error' });
  onTestEnd(() => server.close());
  expect(await executor.execute(read)).toEqual({ from: 'msw' });
  expect((await failureOf(executor.execute(write))).name).toBe('OutcomeUnknownError');
  expect(node.requests).toEqual([]);
});
