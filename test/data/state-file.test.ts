import fs from 'node:fs';
import { StateFile } from '../../mocks/files/state-file.js';
import { clusterPut, fill, idsIn, observe, scratchDirectory, shop, wire } from './support.js';

const scratch = scratchDirectory();

afterEach(() => jest.restoreAllMocks());

function open(options = {}, name = 'state') {
  const server = shop(options);
  const state = StateFile.open(server, scratch(name), () => undefined);
  const send = async (...request) => {
    const reply = await wire(server)(...request);
    state.save();
    return reply;
  };
  return { server, state, send };
}

function reopened(options = {}) {
  const { server, state } = open({ seed: 99, ...options });
  state.close();
  return server;
}

async function fileWith(...ids: string[]) {
  const { state, send } = open();
  for (const id of ids) await send('PUT', `/docs?id=${id}`, {});
  state.close();
  return fs.readFileSync(scratch('state'));
}

describe('a state file', () => {
  test('holds after every kind of request just what the server holds', async () => {
    const { server, state, send } = open({ nodes: 3 });
    const data = (one) => one.snapshot().databases;
    const check = () => {
      state.save();
      expect(data(reopened({ nodes: 3 }))).toEqual(data(server));
    };
    await fill(server, check);
    expect(await observe(reopened({ nodes: 3 }))).toEqual(await observe(server));

    const failing = [
      { Type: 'PUT', Id: 'undone', Document: { '@metadata': { '@collection': 'Undone' } } },
      { Type: 'PUT', Id: 'users/1', ChangeVector: '', Document: {} },
    ];
    expect((await send('POST', '/bulk_docs', { Commands: failing })).status).toBe(409);
    check();
    await send('DELETE', '/indexes?name=Users/ByName');
    check();
    await wire(server)('DELETE', '!/admin/databases', { DatabaseNames: ['small'] });
    await wire(server)('PUT', '!/admin/databases', { DatabaseName: 'small' });
    check();
    await send('DELETE', '!/admin/databases', { DatabaseNames: ['small'] });
    check();
    state.close();
  });

  test('keeps what sweeps removed', async () => {
    const { server, state, send } = open();
    const expiring = { '@metadata': { '@expires': new Date(server.clock.now() + 1000).toISOString() } };
    await send('POST', '/admin/expiration/config', {});
    await send('POST', '/bulk_docs', clusterPut('a', expiring));
    server.clock.advance(60_000);
    await send('GET', '/stats');
    state.close();
    expect(reopened().snapshot().databases).toMatchObject([{ items: [], nodes: [{ documents: [{ json: null }] }] }]);
  });

  test('answers a repeated raft-request-id as before the restart', async () => {
    const replies = [];
    for (const seed of [1, 2]) {
      const { state, send } = open({ seed });
      const ask = async (id) => (await send('POST', `/bulk_docs?raft-request-id=${id}`, clusterPut('a'))).body;
      replies.push([await ask('saved'), await ask('refused'), (await send('GET', '/cmpxchg')).body]);
      state.close();
    }
    expect(replies[0][1]).toContain('ClusterTransactionConcurrencyException');
    expect(replies[1]).toEqual(replies[0]);
  });

  test('grows by the size of a write, however much is stored, and not at all for a read', async () => {
    const server = shop();
    const many = Array.from({ length: 2000 }, (_, i) => ({ id: `kind${i}/1` }));
    const state = StateFile.open(server, scratch('state'), () => server.seed(many, { guards: true }));
    const growth = async (...request) => {
      const before = fs.statSync(scratch('state')).size;
      await wire(server)(...request);
      state.save();
      return fs.statSync(scratch('state')).size - before;
    };
    expect(await growth('POST', '/bulk_docs', clusterPut('a'))).toBeLessThan(1500);
    expect(await growth('GET', '/docs?id=a')).toBe(0);
    state.close();
  });

  test('is rewritten before it gets large, through a link and with its permissions', async () => {
    await fileWith('first');
    fs.chmodSync(scratch('state'), 0o600);
    fs.symlinkSync(scratch('state'), scratch('link'));
    const { state, send } = open({}, 'link');
    for (let n = 1; n <= 30; n++) await send('PUT', '/docs?id=big', { n, text: 'x'.repeat(100_000) });
    state.close();
    const { size, mode } = fs.statSync(scratch('state'));
    expect(size).toBeLessThan(1_200_000);
    expect(mode & 0o777).toBe(0o600);
    expect(reopened().database().documents()).toMatchObject([{ n: 30 }, { '@metadata': { '@id': 'first' } }]);
    expect(fs.readdirSync(scratch())).toEqual(['link', 'state']);
  });

  test('gets a database that is named at a later start', async () => {
    await fileWith('a');
    reopened({ databases: ['crm'] });
    expect(reopened().databases).toEqual(['shop', 'crm']);
  });

  test('drops a last record that a crash tore, and goes on', async () => {
    const before = await fileWith('a');
    const next = (await fileWith('b')).subarray(before.length);
    for (const length of [1, 17, 200, next.length - 1]) {
      fs.writeFileSync(scratch('state'), Buffer.concat([before, next.subarray(0, length)]));
      await fileWith('c');
      expect(idsIn(reopened())).toEqual(['a', 'c']);
    }
  });

  test('is refused and left alone if a byte is changed or the end is lost, wherever that is', async () => {
    const good = await fileWith('a', 'b');
    const lineEnds = [...good.keys()].filter((place) => good[place] === 0x0a);
    const places = [...good.keys()].filter((place) => place < 60 || place % 29 === 0).concat(lineEnds);
    const changed = places.map((place) => good.map((byte, i) => (i === place ? byte ^ 1 : byte)));
    const cut = [...places, ...lineEnds.slice(0, -1).map((end) => end + 1)].map((place) => good.subarray(0, place));
    for (const bad of [...changed, ...cut]) {
      fs.writeFileSync(scratch('state'), bad);
      expect(() => open()).toThrow(/The state file .* (is damaged|is not a ravenkit state file)/);
      expect(fs.readFileSync(scratch('state')).equals(bad)).toBe(true);
    }
    expect(fs.readdirSync(scratch())).toEqual(['state']);
  });

  test.each([
    ['has version 2, but this ravenkit reads up to version 1', (text) => text.replace(' 1 ', ' 2 '), {}],
    ['its line ends were changed', (text) => text.replaceAll('\n', '\r\n'), {}],
    ['is of a 1-node server. Start with --nodes 1', (text) => text, { nodes: 3 }],
  ])('is refused with "%s"', async (words, change, options) => {
    fs.writeFileSync(scratch('state'), change((await fileWith('a')).toString()));
    expect(() => open(options)).toThrow(words);
  });

  test('fails for good once a flush has failed', async () => {
    const { state, send } = open();
    jest.spyOn(fs, 'fdatasyncSync').mockImplementationOnce(() => {
      throw Object.assign(new Error(), { code: 'ENOSPC' });
    });
    await expect(send('PUT', '/docs?id=a', {})).rejects.toThrow('the disk is full');
    await expect(send('GET', '/docs?id=a')).rejects.toThrow('the disk is full');
    state.close();
  });

  test('loses nothing if a rewrite fails', async () => {
    const { state, send } = open();
    await send('PUT', '/docs?id=a', {});
    jest.spyOn(fs, 'renameSync').mockImplementationOnce(() => {
      throw new Error('no luck');
    });
    await expect(send('PUT', '/docs?id=b', { text: 'x'.repeat(2 ** 21) })).rejects.toThrow('no luck');
    state.close();
    expect(idsIn(reopened())).toContain('a');
  });

  test('acknowledges nothing into a file that was replaced under it', async () => {
    const { state, send } = open();
    fs.copyFileSync(scratch('state'), scratch('copy'));
    fs.renameSync(scratch('copy'), scratch('state'));
    await expect(send('PUT', '/docs?id=a', {})).rejects.toThrow('another program has changed it');
    state.close();
  });
});
