import { buildSync } from 'esbuild';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Browser, Page } from 'playwright-core';
import { serverUrlOf } from '../cli/child.js';
import { Project } from '../package/harness/project.js';
import { RACE_OUTCOME } from '../package/harness/race-outcome.js';
import { launchChromium } from './chromium.js';

let project: Project;
let browser: Browser;
let site: Server;
let origin: string;
let page: Page;

beforeAll(async () => {
  browser = await launchChromium();
  project = await Project.create({ files: ['main-job', 'page'], install: ['axios'] });
  const { outputFiles } = buildSync({
    entryPoints: [project.path('page.mjs')],
    bundle: true,
    minify: true,
    write: false,
  });
  site = createServer((_, response) => response.setHeader('content-type', 'text/html').end('<!doctype html>'));
  await once(site.listen(0, '127.0.0.1'), 'listening');
  origin = `http://127.0.0.1:${(site.address() as AddressInfo).port}`;
  page = await browser.newPage();
  await page.goto(origin);
  await page.addScriptTag({ content: outputFiles[0].text });
});

afterAll(async () => {
  await browser?.close();
  site?.close();
});

const listenWithCors = (...origins: string[]) => serverUrlOf(project.start('node', 'listen.mjs', ...origins));

/** Calls a function of `consumers/page/page.mjs`. */
const inPage = (name: string, ...args: string[]) => page.evaluate(`${name}(...${JSON.stringify(args)})`);

describe('the client in Chromium, bundled with no polyfill', () => {
  test('runs against a server in the page', async () => {
    expect(await inPage('raceInProcess')).toEqual(RACE_OUTCOME);
  });

  test('reaches a listener on another origin that allows the page', async () => {
    expect(await inPage('raceAt', await listenWithCors(origin))).toEqual(RACE_OUTCOME);
  });

  test('cannot reach one that does not', async () => {
    const url = await listenWithCors();
    await expect(inPage('raceAt', url)).rejects.toThrow('Failed to fetch');
    expect(await (await fetch(`${url}/databases/shop/stats`)).json()).toMatchObject({ CountOfDocuments: 0 });
  });

  test.each(['fetch', 'xhr'])("goes through the page's own axios instance, by %s", async (adapter) => {
    expect(await inPage('raceThroughAxios', await listenWithCors(origin), adapter)).toEqual({
      outcome: RACE_OUTCOME,
      statuses: expect.arrayContaining([200, 201, 409]),
    });
  });
});
