import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { scratchDirectory } from '../data/support.js';
import { send } from '../listener/helpers.js';
import { NODE_ARGUMENTS, ravenkit, ROOT, serve, serverUrlOf, start } from './child.js';

jest.setTimeout(60_000);

const scratch = scratchDirectory();

function file(name: string, content: string) {
  writeFileSync(scratch(name), content);
  return scratch(name);
}

const put = (url, id, body = '{}') => send(`${url}/databases/shop/docs?id=${id}`, { method: 'PUT', body });
const list = async (url, path) => (await send(`${url}/databases/${path}`)).json.Results;
const idsAt = async (url, database = 'shop') =>
  (await list(url, `${database}/docs?startsWith=`)).map((document) => document['@metadata']['@id']);

describe('ravenkit serve --fixtures', () => {
  test('loads each file into the first database or the named one', async () => {
    const files = [file('a=b.json', '[{"id":"users/a"}]'), `crm=${file('leads.jsonl', '{"id":"leads/a"}')}`];
    const { url, stop } = await serve('--database crm --guards', ...files.flatMap((one) => ['--fixtures', one]));
    expect([await idsAt(url), await idsAt(url, 'crm')]).toEqual([['users/a'], ['leads/a']]);
    expect(await list(url, 'crm/cmpxchg')).toMatchObject([{ Key: 'rvn-atomic/leads/a' }]);
    await stop();
  });

  test('explains a bad file in one line, and makes no state file', async () => {
    const bad = file('bad.json', '[\n{"id":}]');
    expect(await ravenkit('serve --port 0 --database shop --fixtures', bad, '--state', scratch('s')).ended).toEqual({
      code: 1,
      stdout: '',
      stderr: `ravenkit: Cannot seed ${bad}, line 2, column 7: expected a value, but found '}'. Nothing was loaded.\n`,
    });
    expect(readdirSync(scratch())).toEqual(['bad.json']);
  });

  test('does not let a reply cached in an earlier run pass for current', async () => {
    const headers = {};
    for (const name of ['first', 'second']) {
      const { url, stop } = await serve('--fixtures', file('users.json', JSON.stringify({ id: 'users/a', name })));
      const reply = await send(`${url}/databases/shop/docs?id=users/a`, { headers });
      expect(reply.json.Results[0].name).toBe(name);
      headers['if-none-match'] = reply.headers.etag;
      await stop();
    }
  });

  test('seeds a new state file only', async () => {
    const flags = [
      '--state',
      scratch('state'),
      '--fixtures',
      file('users.json', '[{"id":"users/a"},{"id":"users/b"}]'),
    ];
    const first = await serve('', ...flags);
    await send(`${first.url}/databases/shop/docs?id=users/a`, { method: 'DELETE' });
    expect(await first.stop()).toMatchObject({ code: 0, stderr: '' });
    const second = await serve('', ...flags);
    expect(await idsAt(second.url)).toEqual(['users/b']);
    expect((await second.stop()).stderr).toContain('--fixtures was not loaded');
    expect(readdirSync(scratch())).toEqual(['state', 'users.json']);
  });
});

describe('ravenkit serve --state', () => {
  test('keeps every acknowledged write through kill -9 in mid-traffic, again and again', async () => {
    const acknowledged = [];
    // Large enough for the file to be rewritten on the way.
    const body = JSON.stringify({ text: 'x'.repeat(20_000) });
    for (const goal of [20, 70, 130, 131]) {
      const { url, stop, ended } = await serve('--state', scratch('state'));
      expect(await idsAt(url)).toEqual(expect.arrayContaining(acknowledged));
      let killed;
      const writer = async () => {
        for (;;) {
          acknowledged.push((await put(url, 'users|', body)).json.Id);
          if (acknowledged.length >= goal) killed ??= stop('SIGKILL');
        }
      };
      await Promise.allSettled([writer(), writer(), writer()]);
      expect((await ended).code).toBeNull();
    }
    expect(new Set(acknowledged).size).toBe(acknowledged.length);
  });

  test('refuses a second server on the same file', async () => {
    const first = await serve('--state', scratch('state'));
    const { code, stderr } = await ravenkit('serve --port 0 --state', scratch('state')).ended;
    expect([code, stderr]).toEqual([1, expect.stringContaining(`is in use by process ${first.pid}.`)]);
    expect((await put(first.url, 'a')).status).toBe(201);
    await first.stop();
  });

  test('leaves no new file when it cannot start, and keeps one that was there', async () => {
    const earlier = await serve('--state', scratch('old'));
    const blocker = await serve('');
    await put(earlier.url, 'a');
    await earlier.stop();
    const before = readFileSync(scratch('old'));
    for (const port of ['eighty', new URL(blocker.url).port]) {
      for (const name of ['new', 'old']) {
        const { stderr } = await ravenkit(`serve --database shop --port ${port} --state`, scratch(name)).ended;
        expect(stderr).toMatch(/--port must be|the port is in use/);
      }
      expect(readdirSync(scratch())).toEqual(['old']);
      expect(readFileSync(scratch('old'))).toEqual(before);
    }
    await blocker.stop();
  });

  test("refuses somebody's other file, and leaves it alone", async () => {
    const { code, stderr } = await ravenkit('serve --port 0 --state', file('users.json', '[]')).ended;
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^ravenkit: .* is not a ravenkit state file.*\n$/)]);
    expect(readFileSync(scratch('users.json'), 'utf8')).toBe('[]');
  });

  test('does not acknowledge a write that the disk refuses, and stops', async () => {
    const command = [process.execPath, ...NODE_ARGUMENTS, 'serve', '--port=0', '--database=shop', '--state'];
    const limited = start('sh', ['-c', 'ulimit -f 64 && exec "$@"', 'sh', ...command, scratch('state')], {
      cwd: ROOT,
      env: { ...process.env, TSX_DISABLE_CACHE: '1' },
    });
    const url = await serverUrlOf(limited);
    expect((await put(url, 'small')).status).toBe(201);
    await expect(put(url, 'large', JSON.stringify({ text: 'x'.repeat(100_000) }))).rejects.toThrow('socket hang up');
    expect(await limited.ended).toMatchObject({ code: 1, stderr: expect.stringContaining('Cannot write the state') });
    expect(existsSync(`${scratch('state')}.lock-${limited.pid}`)).toBe(false);

    const next = await serve('--state', scratch('state'));
    expect(await idsAt(next.url)).toEqual(['small']);
    await next.stop();
  });
});
