import type { Topic } from '../../support/suite.js';
import { del, expectError, expectStatus, inCollection, put } from '../../support/wire.js';

export const batches: Topic = (it) => {
  it('creates and wholly replaces a document by PUT (DOC-14)', async ({ db }) => {
    for (const body of [{ first: 1 }, { second: 2 }]) {
      const result = expectStatus(await db.send('PUT', '/docs?id=a', { body }), 201);
      expect(result).toEqual({ Id: 'a', ChangeVector: await db.vector('a') });
      expect(await db.document('a')).toEqual({ ...body, '@metadata': expect.any(Object) });
    }
  });

  it('answers DELETE with 204 whether or not the document existed (DOC-15)', async ({ db }) => {
    await db.write('a');
    for (const id of ['a', 'a', 'never']) expectStatus(await db.send('DELETE', `/docs?id=${id}`), 204);
    expect(await db.ids()).toEqual([]);
  });

  it('takes the expected vector from If-Match, quoted or not (DOC-16, NET-20)', async ({ db }) => {
    const putIf = (match) => db.send('PUT', '/docs?id=a', { body: {}, headers: { 'If-Match': match } });
    const deleteIf = (match) => db.send('DELETE', '/docs?id=a', { headers: { 'If-Match': match } });
    const first = expectStatus(await putIf('""'), 201).ChangeVector;
    expectError(await putIf('""'), 409, 'ConcurrencyException');
    const second = expectStatus(await putIf(`"${first}"`), 201).ChangeVector;
    const third = expectStatus(await putIf(second), 201).ChangeVector;
    expectError(await putIf(second), 409, 'ConcurrencyException');
    expectError(await deleteIf(`"${second}"`), 409, 'ConcurrencyException');
    expectStatus(await deleteIf(`"${third}"`), 204);
  });

  it('stamps a put of unchanged content anew (DOC-17)', async ({ db, passTime }) => {
    await db.write('a', { same: true });
    const before = (await db.document('a'))['@metadata'];
    await passTime(20);
    await db.write('a', { same: true });
    const after = (await db.document('a'))['@metadata'];
    expect(after['@change-vector']).not.toBe(before['@change-vector']);
    expect(Date.parse(after['@last-modified'])).toBeGreaterThan(Date.parse(before['@last-modified']));
  });

  it('answers a batch with one result per command and no index (DOC-18, DOC-22, CT-27)', async ({ db }) => {
    await db.write('users/2');
    const body = expectStatus(await db.batch([del('USERS/2'), put('Users/1', inCollection('Users'))]), 201);
    expect(body).toEqual({
      Results: [
        expect.objectContaining({ Type: 'DELETE', Id: 'USERS/2', Deleted: true }),
        { Type: 'PUT', ...(await db.document('users/1'))['@metadata'], '@id': 'Users/1', '@collection': 'Users' },
      ],
    });
  });

  it('needs Commands first, but takes the members of a command in any order (DOC-19)', async ({ db }) => {
    const body = { TransactionMode: 'ClusterWide', Commands: [put('a')] };
    expectStatus(await db.send('POST', '/bulk_docs', { body }), 500);
    expectStatus(await db.batch([{ Document: {}, ChangeVector: null, Id: 'b', Type: 'PUT' }]), 201);
    expect(await db.ids()).toEqual(['b']);
  });

  it('needs a JSON content type, or none (DOC-20)', async ({ db }) => {
    const send = (id, type) => db.batch([put(id)], { headers: { 'Content-Type': type } });
    expectError(await send('a', 'text/plain;charset=UTF-8'), 500, 'System.InvalidOperationException');
    expectStatus(await send('b', 'application/json; charset=utf-8'), 201);
    expectStatus(await send('c', null), 201);
    expect(await db.ids()).toEqual(['b', 'c']);
  });

  it('lets later commands see earlier ones (DOC-21)', async ({ db }) => {
    await db.write('a');
    expectStatus(await db.batch([del('a'), put('a', { n: 2 }, { ChangeVector: '' }), put('b'), del('b')]), 201);
    expectStatus(await db.batch([put('c'), put('c', {}, { ChangeVector: '' })]), 409);
    expect(await db.ids()).toEqual(['a']);
  });

  it('undoes everything at the first failure, and reports only that (DOC-21)', async ({ db }) => {
    await db.batch([put('a'), put('b'), put('c'), put('d')]);
    const snapshot = async () => [await db.read('/docs'), await db.read('/collections/stats')];
    const before = await snapshot();
    const mustBeNew = { ChangeVector: '' };
    const commands = [
      put('a', { n: 1 }),
      del('b'),
      put('new', inCollection('New')),
      put('c', {}, mustBeNew),
      put('d', {}, mustBeNew),
    ];
    expect(expectError(await db.batch(commands), 409, 'ConcurrencyException').Id).toBe('c');
    expect(await snapshot()).toEqual(before);
    expect((await db.read('/stats')).CountOfTombstones).toBe(0);
  });

  it('reports a delete as false only for an id that never existed (DOC-23, DOC-29)', async ({ db }) => {
    const remove = async (id) => expectStatus(await db.batch([del(id)]), 201).Results[0];
    const lastEtag = async () => (await db.read('/stats')).LastDatabaseEtag;
    await db.write('a');
    expect(await remove('never')).toEqual({ Type: 'DELETE', Id: 'never', Deleted: false });
    expect((await remove('a')).Deleted).toBe(true);
    const etag = await lastEtag();
    expect((await remove('a')).Deleted).toBe(true);
    expect(await lastEtag()).toBeGreaterThan(etag);
  });

  it('deletes every id with a prefix (DOC-24)', async ({ db }) => {
    await db.batch([put('users/1'), put('Users/2'), put('usersettings')]);
    const removeAll = async () => (await db.batch([del('users/', { IdPrefixed: true })])).json.Results[0].Deleted;
    expect([await removeAll(), await removeAll()]).toEqual([true, false]);
    expect(await db.ids()).toEqual(['usersettings']);
  });

  it('takes a body of several megabytes (DOC-49)', async ({ db }) => {
    await db.write('a', { text: 'é'.repeat(1_500_000) });
    expect((await db.document('a')).text.length).toBe(1_500_000);
  });

  it('limits the request line to 16 KB (DOC-49)', { transport: 'socket' }, async ({ db }) => {
    const read = (count) => db.get(`/docs?${`id=${'a'.repeat(96)}&`.repeat(count)}`);
    expectStatus(await read(150), 200);
    expect([414, 431]).toContain((await read(170)).status);
  });
};
