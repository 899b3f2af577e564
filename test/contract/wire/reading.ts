import type { Topic } from '../../support/suite.js';
import { entryOf, expectStatus, put } from '../../support/wire.js';

const writeAll = (db, ...ids) => db.batch(ids.map((id) => put(id)));
const cachedAs = (reply) => ({ 'If-None-Match': reply.headers.get('etag') });

export const reading: Topic = (it) => {
  it('answers ids in request order, with null for missing and empty ones (DOC-1)', async ({ db }) => {
    await writeAll(db, 'a', 'b');
    const [a, b] = [await db.document('a'), await db.document('b')];
    expect(await db.read('/docs?id=b&id=x&id=a&id=&id=b')).toEqual({ Results: [b, null, a, null, b], Includes: {} });
  });

  it('gives a bare 404 for one missing id, and 200 for two (DOC-2, ERR-8)', async ({ db }) => {
    const reply = await db.get('/docs?id=a');
    expect(reply).toMatchObject({ status: 404, text: '' });
    expect(reply.headers.get('etag')).toBeNull();
    expect((await db.read('/docs?id=a&id=b')).Results).toEqual([null, null]);
  });

  it('reads ids from a POST body, with options in the query (DOC-3)', async ({ db }) => {
    await db.batch([put('a', { next: 'b' }), put('b')]);
    const reply = await db.send('POST', '/docs?include=next&loadHash=1', { body: { Ids: ['x', 'a'] } });
    expect(expectStatus(reply, 200)).toEqual({
      Results: [null, await db.document('a')],
      Includes: { b: await db.document('b') },
    });
  });

  it('ignores unknown and valueless parameters (DOC-4)', async ({ db }) => {
    await db.write('a');
    expect(await db.ids('&flag&id=a&unheardOf=1')).toEqual(['a']);
  });

  it('follows include paths, keyed by stored id and without missing documents (DOC-5)', async ({ db }) => {
    await writeAll(db, 'Users/Boss', 'cities/1', 'products/1', 'products/2', 'unasked');
    const lines = [{ product: 'products/1' }, { product: 'products/none' }, { product: 'products/2' }];
    await db.write('a', { boss: 'users/boss', address: { city: 'cities/1' }, lines, other: 'unasked' });
    const { Includes } = await db.read(
      '/docs?id=a&include=boss&include=address.city&include=lines[].product&include=x',
    );
    expect(Object.keys(Includes).sort()).toEqual(['Users/Boss', 'cities/1', 'products/1', 'products/2']);
    expect(Includes['Users/Boss']).toEqual(await db.document('users/boss'));
  });

  it('reduces results, but not includes, to metadata (DOC-6)', async ({ db }) => {
    await db.batch([put('a', { next: 'b' }), put('b', { name: 'whole' })]);
    const { Results, Includes } = await db.read('/docs?id=a&include=next&metadataOnly=true');
    expect(Results).toEqual([{ '@metadata': (await db.document('a'))['@metadata'] }]);
    expect(Includes.b.name).toBe('whole');
  });

  it('answers 304 until a result or an include changes (DOC-7, NET-20)', async ({ db }) => {
    await db.batch([put('a', { next: 'b' }), put('b')]);
    const path = '/docs?id=a&include=next';
    for (const changed of ['b', 'a']) {
      const reply = await db.get(path);
      expect(reply.headers.get('etag')).toMatch(/^".+"$/);
      await db.write('unrelated');
      expect(await db.get(path, cachedAs(reply))).toMatchObject({ status: 304, text: '' });
      expectStatus(await db.get(path, { 'If-None-Match': reply.headers.get('etag').slice(1, -1) }), 304);
      await db.write(changed, { next: 'b' });
      expectStatus(await db.get(path, cachedAs(reply)), 200);
    }
  });

  it('lists a prefix in any case, ordered by lower-cased id (DOC-8)', async ({ db }) => {
    await writeAll(db, 'u/2', 'U/B', 'v/1', 'u/10', 'u/a');
    expect(await db.ids('startsWith=U/')).toEqual(['u/10', 'u/2', 'u/a', 'U/B']);
    expect(await db.ids('startsWith=')).toHaveLength(5);
    expect(await db.read('/docs?startsWith=w')).toEqual({ Results: [] });
  });

  it('filters the rest of the id by matches and exclude (DOC-9)', async ({ db }) => {
    await writeAll(db, 'u', 'u1', 'u12', 'u2', 'uA.c', 'uabc');
    const ids = (filters) => db.ids(`startsWith=u&${new URLSearchParams(filters)}`);
    expect(await ids({ matches: '1' })).toEqual(['u1']);
    expect(await ids({ matches: '?' })).toEqual(['u1', 'u2']);
    expect(await ids({ matches: '*2|a.C' })).toEqual(['u12', 'u2', 'uA.c']);
    expect(await ids({ matches: '*', exclude: '1*|a??' })).toEqual(['u2']);
    expect(await ids({ exclude: '*' })).toEqual(['u']);
  });

  it('pages after filtering, with no default limit (DOC-10)', async ({ db }) => {
    await writeAll(db, ...Array.from({ length: 130 }, (_, n) => `u/${100 + n}`));
    expect(await db.ids('startsWith=u/')).toHaveLength(130);
    expect(await db.ids('startsWith=u/&startAfter=u/227')).toEqual(['u/228', 'u/229']);
    expect(await db.ids('startsWith=u/&startAfter=u/110&matches=*0&start=1&pageSize=2')).toEqual(['u/130', 'u/140']);
  });

  it('lists everything last written first, or onwards from an etag (DOC-11)', async ({ db }) => {
    await writeAll(db, 'a', 'b');
    const { etag } = entryOf(await db.write('c'), 'node');
    await db.write('a');
    expect(await db.ids('')).toEqual(['a', 'c', 'b']);
    expect(await db.ids('start=1&pageSize=1')).toEqual(['c']);
    expect(await db.ids(`etag=${etag}`)).toEqual(['c', 'a']);
  });

  it("tags listings with the database's vector (DOC-12)", async ({ db }) => {
    await db.write('u/1');
    for (const path of ['/docs?startsWith=u/', '/docs']) {
      const reply = await db.get(path);
      expect(reply.headers.get('etag')).toBe(`"${(await db.read('/stats')).DatabaseChangeVector}"`);
      expectStatus(await db.get(path, cachedAs(reply)), 304);
      await db.write('unrelated');
      expectStatus(await db.get(path, cachedAs(reply)), 200);
    }
  });

  it('answers HEAD with the vector, 304 or 404 (DOC-13)', async ({ db }) => {
    const vector = await db.write('a');
    const reply = await db.send('HEAD', '/docs?id=A');
    expect(reply).toMatchObject({ status: 200, text: '' });
    expect(reply.headers.get('etag')).toBe(`"${vector}"`);
    expectStatus(await db.send('HEAD', '/docs?id=a', { headers: cachedAs(reply) }), 304);
    expectStatus(await db.send('HEAD', '/docs?id=b'), 404);
  });
};
