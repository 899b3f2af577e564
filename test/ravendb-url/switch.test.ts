import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import path from 'node:path';
import { createInterface } from 'node:readline';

const ROOT = path.join(__dirname, '../..');
const JEST = require.resolve('jest/bin/jest');
const TIMEOUT_MS = 300_000;

const cleanUps: (() => unknown)[] = [];

afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

/** Starts `ravenkit serve` from source, and returns its URL. */
async function serve(rules: string): Promise<string> {
  const args = ['--import', 'tsx', 'mocks/cli/main.ts', 'serve', '--rules', rules, '--port', '0'];
  const server = spawn(process.execPath, args, { cwd: ROOT, stdio: ['ignore', 'pipe', 'ignore'] });
  const exited = once(server, 'exit');
  cleanUps.push(() => (server.kill(), exited));
  for await (const line of createInterface(server.stdout)) {
    const url = /^Server available on: (\S+)/.exec(line)?.[1];
    if (url) return (server.stdout.resume(), url);
  }
  throw new Error('ravenkit serve ended before it printed its URL.');
}

/** A door to `target` that notes which databases are created through it. */
async function watch(target: string): Promise<{ url: string; created: string[] }> {
  const created = [];
  const proxy = createServer((request, response) => {
    const url = new URL(request.url, target);
    if (request.method === 'PUT' && url.pathname === '/admin/databases') created.push(url.searchParams.get('name'));
    const options = { method: request.method, headers: { ...request.headers, host: url.host } };
    const upstream = forward(url, options, (reply) => reply.pipe(response.writeHead(reply.statusCode, reply.headers)));
    request.pipe(upstream).on('error', () => response.destroy());
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  cleanUps.push(() => proxy.close().closeAllConnections());
  return { url: `http://127.0.0.1:${proxy.address().port}`, created };
}

function runContract(url: string, ...args: string[]) {
  const options = { cwd: ROOT, env: { ...process.env, RAVENDB_URL: url }, maxBuffer: 64 * 1024 * 1024 };
  return new Promise((resolve, reject) => {
    const child = execFile(process.execPath, [JEST, '-i', '--json', ...args], options, (error, stdout, stderr) => {
      if (!stdout.startsWith('{')) return reject(new Error(stderr, { cause: error }));
      const files = JSON.parse(stdout).testResults;
      const tests = files.flatMap(({ name, assertionResults }) =>
        assertionResults.map((result) => ({ ...result, file: path.basename(name) })),
      );
      resolve({ exitCode: child.exitCode, tests });
    });
    cleanUps.push(() => child.kill());
  });
}

test(
  "with RAVENDB_URL, the whole contract runs against that server and passes under the 'server' rules",
  async () => {
    const url = await serve('server');
    const { exitCode, tests } = await runContract(url, 'test/contract/');
    expect(tests.filter(({ status }) => status !== 'passed').map((it) => [it.fullName, it.failureMessages])).toEqual(
      [],
    );
    expect(exitCode).toBe(0);
    expect(new Set(tests.map(({ ancestorTitles }) => ancestorTitles[0]))).toEqual(new Set([`against ${url}`]));
    for (const file of ['wire.test.ts', 'ravenkit.test.ts', 'official.test.ts']) {
      expect(tests.filter((result) => result.file === file).length).toBeGreaterThan(50);
    }
  },
  TIMEOUT_MS,
);

test(
  "it fails under the 'documented' rules, and deletes its databases after passes and failures alike",
  async () => {
    const url = await serve('documented');
    const door = await watch(url);
    const { exitCode, tests } = await runContract(door.url, 'test/contract/wire.test.ts', '-t', 'what guards permit');
    const rulesThat = (outcome) =>
      new Set(tests.filter(({ status }) => status === outcome).map(({ title }) => /AG-\d+/.exec(title)[0]));
    expect(exitCode).toBe(1);
    expect([...rulesThat('failed')]).toEqual(expect.arrayContaining(['AG-27', 'AG-28', 'AG-30', 'AG-35', 'AG-36']));
    expect([...rulesThat('passed')]).toEqual(expect.arrayContaining(['AG-29', 'AG-34']));

    expect(new Set(door.created).size).toBe(tests.filter(({ status }) => status !== 'pending').length);
    for (const name of door.created) expect((await fetch(`${url}/admin/databases?name=${name}`)).status).toBe(404);
  },
  TIMEOUT_MS,
);
