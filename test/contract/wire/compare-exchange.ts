import type { Topic } from '../../support/suite.js';
import { expectError, expectStatus, expiring, LONG_AGO, put, putItem } from '../../support/wire.js';

export const compareExchange: Topic = (it) => {
  it('keeps keys per database and ignores their case (CX-1)', async ({ db, createDatabase }) => {
    const other = await createDatabase();
    const index = await db.createItem('Emails/Änn');
    expect(await db.item('EMAILS/äNN')).toMatchObject({ Index: index });
    expect((await db.putItem('emails/änn', 0, { Object: 2 })).json.Successful).toBe(false);
    expect(await db.keys()).toEqual(['emails/änn']);
    expect(await other.item('Emails/Änn')).toBeNull();
  });

  it('limits the key of a put to 512 bytes, and of nothing else (CX-2)', async ({ db }) => {
    const longest = 'é'.repeat(256);
    const tooLong = `${longest}a`;
    const type = 'Raven.Client.Exceptions.CompareExchangeKeyTooBigException';
    await db.createItem(longest);
    expectError(await db.putItem(tooLong, 0, { Object: 1 }), 500, type);
    expectError(await db.clusterBatch([put('users/1'), putItem(tooLong, 0)]), 500, type);
    expect(await db.item(tooLong)).toBeNull();
    expectStatus(await db.deleteItem(tooLong, 1), 200);
    expect(await db.keys()).toEqual([longest]);
    expect(await db.ids()).toEqual([]);
  });

  it('stores the whole object sent, with or without an Object member (CX-3)', async ({ db }) => {
    await db.putItem('bare', 0, '{"z":9007199254740993,"a":{"Object":1}}');
    expect((await db.get('/cmpxchg?key=bare')).text).toContain('{"z":9007199254740993,"a":{"Object":1}}');
  });

  it('holds any JSON payload, and a null one exists (CX-4)', async ({ db }) => {
    for (const [n, payload] of [{ a: [1] }, [1, 'b'], '', 'text', 0, -1.5, false, null].entries()) {
      const index = await db.createItem(`values/${n}`, payload);
      expect(await db.item(`values/${n}`)).toEqual({ Key: `values/${n}`, Index: index, Value: { Object: payload } });
      expect((await db.putItem(`values/${n}`, 0, { Object: 1 })).json.Successful).toBe(false);
    }
  });

  it('replaces metadata together with the value (CX-5)', async ({ db }) => {
    const index = await db.createItem('key', 1, { By: 'signup' });
    expect((await db.item('key')).Value).toEqual({ Object: 1, '@metadata': { By: 'signup' } });
    await db.putItem('key', index, { Object: 2 });
    expect((await db.item('key')).Value).toEqual({ Object: 2 });
  });

  it('echoes the requested spelling, with no ETag or vector (CX-6, CX-14)', async ({ db }) => {
    const index = await db.createItem('emails/ann', 'users/1');
    const reply = await db.get('/cmpxchg?key=Emails/Ann');
    expect(reply.json).toEqual({ Results: [{ Key: 'Emails/Ann', Value: { Object: 'users/1' }, Index: index }] });
    expect(reply.headers.get('etag')).toBeNull();
    expect((await db.get('/cmpxchg')).headers.get('etag')).toBeNull();
  });

  it('answers one absent key with an empty 404 (CX-7, ERR-8)', async ({ db }) => {
    expect(await db.get('/cmpxchg?key=absent')).toMatchObject({ status: 404, text: '' });
  });

  it('answers several keys in request order, absent and repeated ones included (CX-8)', async ({ db }) => {
    const found = { Key: 'b', Value: { Object: 1 }, Index: await db.createItem('b', 1) };
    const absent = (Key) => ({ Key, Value: null, Index: -1 });
    expect((await db.read('/cmpxchg?key=b&key=a&key=b')).Results).toEqual([found, absent('a'), found]);
    expect((await db.read('/cmpxchg?key=x&key=y')).Results).toEqual([absent('x'), absent('y')]);
  });

  it('ignores the listing parameters beside a key (CX-9)', async ({ db }) => {
    await db.clusterBatch([putItem('a', 0), putItem('b', 0), putItem('c', 0)]);
    expect(await db.keys('key=b&key=a&startsWith=c&start=1&pageSize=1')).toEqual(['b', 'a']);
  });

  it('lists lower-cased keys by a prefix in any case (CX-10)', async ({ db }) => {
    await db.clusterBatch([putItem('Emails/Ann', 0), putItem('locks/1', 0)]);
    expect(await db.keys('startsWith=EMAILS/')).toEqual(['emails/ann']);
    expect(await db.keys('startsWith=none')).toEqual([]);
    for (const all of ['', 'startsWith=', 'startsWith=%20']) expect(await db.keys(all)).toHaveLength(2);
  });

  it('pages a listing, without a default limit or a total (CX-11)', async ({ db }) => {
    await db.clusterBatch(Array.from({ length: 130 }, (_, n) => putItem(`k/${100 + n}`, 0)));
    expect(await db.keys('startsWith=k/')).toHaveLength(130);
    expect(await db.keys('startsWith=k/&start=2&pageSize=2')).toEqual(['k/102', 'k/103']);
    expect(await db.keys('start=129')).toEqual(['k/229']);
    expect(await db.read('/cmpxchg?start=130')).toEqual({ Results: [] });
  });

  it('lists in the byte order of the lower-cased keys (CX-12)', async ({ db }) => {
    // UTF-16 would put the emoji before the full-width letter.
    await db.clusterBatch(['k/😀', 'k/2', 'k/ａ', 'k/B', 'k/10', 'k/a', 'k/_'].map((key) => putItem(key, 0)));
    expect(await db.keys()).toEqual(['k/10', 'k/2', 'k/_', 'k/a', 'k/b', 'k/ａ', 'k/😀']);
  });

  it('shows guards like any other item (CX-13)', async ({ db }) => {
    await db.writeGuarded('users/1');
    await db.createItem('a');
    expect(await db.keys()).toEqual(['a', 'rvn-atomic/users/1']);
    expect(await db.keys('key=rvn-atomic/users/1')).toEqual(['rvn-atomic/users/1']);
  });

  it('creates an item at index 0 and replaces it at its index (CX-15, CX-16, CX-17)', async ({ db }) => {
    const created = expectStatus(await db.putItem('key', 0, { Object: 'a' }), 200);
    expect(created).toEqual({ Successful: true, Index: (await db.item('key')).Index, Value: { Object: 'a' } });
    const replaced = expectStatus(await db.putItem('key', created.Index, { Object: 'a' }), 200);
    expect(replaced).toEqual({ Successful: true, Index: (await db.item('key')).Index, Value: { Object: 'a' } });
    expect(replaced.Index).toBeGreaterThan(created.Index);
  });

  it('answers any other index with what is stored (CX-15, CX-18, CX-19, CX-22)', async ({ db }) => {
    const index = await db.createItem('key', 'first');
    const stored = { Index: index, Value: { Object: 'first' } };
    for (const wrong of [0, index - 1, index + 1]) {
      expect(expectStatus(await db.putItem('key', wrong, { Object: 2 }), 200)).toEqual({
        Successful: false,
        ...stored,
      });
      expect(expectStatus(await db.deleteItem('key', wrong), 200)).toEqual({ Successful: false, ...stored });
    }
    expect(await db.item('key')).toMatchObject(stored);
  });

  it('does not create an absent item at a positive index (CX-20, CX-24)', async ({ db }) => {
    const result = expectStatus(await db.putItem('key', 5, { Object: 1 }), 200);
    expect(result).toEqual({ Successful: false, Index: 0, Value: null });
    expect(await db.item('key')).toBeNull();
  });

  it('deletes at the right index and returns the removed value (CX-21)', async ({ db }) => {
    const index = await db.createItem('key', 'gone');
    const result = expectStatus(await db.deleteItem('key', index), 200);
    expect(result).toMatchObject({ Successful: true, Value: { Object: 'gone' } });
    expect(result.Index).toBeGreaterThan(index);
    expect(await db.item('key')).toBeNull();
  });

  it('fails to delete an absent item, unless the build is an older one (CX-23, CX-25)', async ({ db, reference }) => {
    const current = { Successful: false, Index: 0, Value: null };
    for (const index of [0, 7]) {
      const result = expectStatus(await db.deleteItem('absent', index), 200);
      const older = { Successful: true, Index: result.Index, Value: null };
      expect(reference ? [current] : [current, older]).toContainEqual(result);
    }
  });

  it('refuses a negative index (CX-27)', async ({ db }) => {
    await db.createItem('key', 'kept');
    for (const index of [-1, -2]) {
      expectError(await db.putItem('key', index, { Object: 1 }), 500, 'System.IO.InvalidDataException');
      expectError(await db.deleteItem('key', index), 500, 'System.IO.InvalidDataException');
    }
    expect((await db.item('key')).Value.Object).toBe('kept');
  });

  it('refuses a missing or unreadable key or index (CX-28, ERR-4)', async ({ db }) => {
    for (const query of ['index=0', 'key=&index=0', 'key=%20&index=0', 'key=a', 'key=a&index=x', 'key=a&index=1.5']) {
      expectError(await db.send('PUT', `/cmpxchg?${query}`, { body: { Object: 1 } }), 500, 'System.ArgumentException');
      expectError(await db.send('DELETE', `/cmpxchg?${query}`), 500, 'System.ArgumentException');
    }
    expect(await db.keys()).toEqual([]);
  });

  it('has no rule on the shape of a key (CX-29)', async ({ db }) => {
    for (const key of ['rvn-atomic/users/1', 'ends/', 'ends|', '__proto__', 'a b&c=d+e%#?']) {
      const index = await db.createItem(key);
      expect(await db.keys()).toEqual([key]);
      expect((await db.deleteItem(key, index)).json.Successful).toBe(true);
    }
  });

  it('accepts a past @expires and refuses one that is no date (CX-37)', async ({ db }) => {
    const reply = await db.putItem('bad', 0, expiring('soon', { Object: 1 }));
    expectError(reply, 500, 'Raven.Server.Rachis.RachisApplyException');
    expect(await db.item('bad')).toBeNull();
    expect((await db.putItem('past', 0, expiring(LONG_AGO, { Object: 1 }))).json.Successful).toBe(true);
  });

  it('still serves an expired item that was not swept (CX-40)', async ({ db }) => {
    await db.write('users/1', { lease: 'leases/1' });
    const index = await db.createItem('leases/1', 1, { '@expires': LONG_AGO });
    expect(await db.item('leases/1')).toMatchObject({ Index: index });
    const { CompareExchangeValueIncludes } = await db.read('/docs?id=users/1&cmpxchg=lease');
    expect(CompareExchangeValueIncludes['leases/1']).toMatchObject({ Index: index });
  });

  it('compares an expired item that was not swept as a live one (CX-41)', async ({ db }) => {
    const index = await db.createItem('lease', 1, { '@expires': LONG_AGO });
    expect((await db.putItem('lease', 0, { Object: 2 })).json).toMatchObject({ Successful: false, Index: index });
    expect((await db.deleteItem('lease', 0)).json).toMatchObject({ Successful: false, Index: index });
    expect((await db.putItem('lease', index, { Object: 2 })).json.Successful).toBe(true);
  });

  it('keeps a tombstone from a delete until the next put, and only counts it (CX-42, CX-43)', async ({ db }) => {
    const tombstones = async () => (await db.read('/stats/detailed')).CountOfCompareExchangeTombstones;
    const first = await db.createItem('key');
    const deleted = (await db.deleteItem('key', first)).json.Index;
    expect(await tombstones()).toBe(1);
    expect(await db.keys()).toEqual([]);
    for (const old of [first, deleted])
      expect((await db.putItem('key', old, { Object: 1 })).json.Successful).toBe(false);
    expect(await db.createItem('key')).toBeGreaterThan(deleted);
    expect(await tombstones()).toBe(0);
  });
};
