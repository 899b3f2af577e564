import { gzipSync } from 'node:zlib';
import type { Topic } from '../../support/suite.js';
import { expectError, expectStatus, guardIndexOf, put } from '../../support/wire.js';

const FOREIGN = { Origin: 'http://elsewhere.test' };

export const headers: Topic = (it) => {
  it('labels replies as JSON in UTF-8 (NET-14)', async ({ db }) => {
    for (const reply of [await db.batch([put('a')]), await db.get('/docs?id=a'), await db.get('/hilo/next')]) {
      expect(reply.headers.get('content-type')).toBe('application/json; charset=utf-8');
    }
  });

  it('states a version that lets clients send OriginalChangeVector (NET-16, CT-7)', async ({ db, http }) => {
    for (const reply of [
      await http.get(`/topology?name=${db.name}`),
      await db.get('/docs?id=a'),
      await db.batch([put('a')]),
    ]) {
      expect(reply.headers.get('raven-server-version')).toMatch(/^([6-9]|\d\d)\.\d+\.\d+/);
    }
  });

  it('serves a request with an outdated Topology-Etag, and hints at it (NET-17, NET-20)', async ({ db, http }) => {
    const { Etag } = (await http.get(`/topology?name=${db.name}`)).json;
    const hint = async (etag) => {
      const reply = await db.get('/docs?id=a&id=b', { 'Topology-Etag': etag });
      expectStatus(reply, 200);
      return reply.headers.get('refresh-topology');
    };
    expect([await hint(null), await hint(`"${Etag}"`), await hint(`${Etag}`)]).toEqual([null, null, null]);
    expect([await hint(`"${Etag - 1}"`), await hint(`${Etag - 1}`)]).toEqual(['true', 'true']);
  });

  it('hints at an outdated Cluster-Topology-Etag likewise (NET-17)', async ({ db, http }) => {
    const { Etag } = (await http.get('/cluster/topology')).json;
    const hint = async (etag) =>
      (await http.get(`/admin/databases?name=${db.name}`, { 'Cluster-Topology-Etag': etag })).headers.get(
        'refresh-topology',
      );
    expect([await hint(null), await hint(`"${Etag}"`), await hint(`"${Etag - 1}"`)]).toEqual([null, null, 'true']);
  });

  it('sends no hint to a client whose configuration is current (NET-18)', async ({ db }) => {
    const { Etag } = await db.read('/configuration/client');
    expect(Etag).toEqual(expect.any(Number));
    for (const etag of [null, `${Etag}`]) {
      const reply = await db.get('/stats', { 'Client-Configuration-Etag': etag });
      expect(reply.headers.get('refresh-client-configuration')).toBeNull();
    }
  });

  it(
    'stops holding a request when its caller leaves, and does not run it (NET-19)',
    { warning: 'Known-Raft-Index' },
    async ({ db }) => {
      const index = guardIndexOf(await db.writeGuarded('a'));
      const held = db.batch([put('held')], {
        headers: { 'Known-Raft-Index': `${index + 1000}` },
        signal: AbortSignal.timeout(50),
      });
      await expect(held).rejects.toMatchObject({ name: expect.stringMatching(/^(Timeout|Abort)Error$/) });
      expect(await db.ids()).toEqual(['a']);
    },
  );

  it('takes an empty parameter as absent, and durations as time spans (NET-22)', async ({ db }) => {
    expectStatus(await db.batch([put('a')], { query: 'waitForIndexesTimeout=00:00:15&waitForReplicasTimeout=' }), 201);
    expectError(await db.batch([put('b')], { query: 'waitForIndexesTimeout=soon' }), 500, 'System.ArgumentException');
    expect(await db.ids('startsWith=a&start=&pageSize=&matches=&metadataOnly=')).toEqual(['a']);
  });

  it('reads a gzip body, and one of an unknown encoding as plain (NET-23)', async ({ db }) => {
    const body = gzipSync(JSON.stringify({ Commands: [put('zipped')] }));
    expectStatus(await db.send('POST', '/bulk_docs', { body, headers: { 'Content-Encoding': 'gzip' } }), 201);
    expectStatus(await db.batch([put('plain')], { headers: { 'Content-Encoding': 'unheard-of' } }), 201);
    expect(await db.ids()).toEqual(['plain', 'zipped']);
  });

  it('compresses a reply only as the caller allows (NET-24)', async ({ db }) => {
    const text = 'abc'.repeat(2000);
    await db.write('a', { text });
    for (const accepted of ['gzip', 'identity']) {
      const reply = await db.get('/docs?id=a', { 'Accept-Encoding': accepted });
      expect([null, accepted]).toContain(reply.headers.get('content-encoding'));
      expect(reply.json.Results[0].text).toBe(text);
    }
  });

  it('sends no CORS headers from data routes, and has no preflight for them (NET-33)', async ({ db }) => {
    const own = { Origin: new URL(db.url).origin };
    const preflight = await db.send('OPTIONS', '/docs', {
      headers: { ...own, 'Access-Control-Request-Method': 'PUT' },
    });
    expectError(preflight, 400, 'RouteNotFoundException');
    for (const reply of [preflight, await db.get('/docs', own), await db.get('/docs', FOREIGN)]) {
      expect([...reply.headers.keys()].filter((name) => name.startsWith('access-control-'))).toEqual([]);
    }
  });

  it('refuses a write from a foreign origin (NET-34)', { transport: 'socket' }, async ({ db }) => {
    expectStatus(await db.batch([put('foreign')], { headers: FOREIGN }), 403);
    expectStatus(await db.batch([put('own')], { headers: { Origin: new URL(db.url).origin } }), 201);
    expect(await db.ids()).toEqual(['own']);
  });
};
