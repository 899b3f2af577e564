import type { Topic } from '../../support/suite.js';
import { entryOf, expectError, expectStatus, inCollection, put } from '../../support/wire.js';

const idsFrom = (reply) => expectStatus(reply, 201).Results.map((result) => result['@id']);
const nextRange = async (db, query = '') => expectStatus(await db.get(`/hilo/next?tag=users&${query}`), 201);
const storedMax = async (db) => (await db.document('Raven/Hilo/users')).Max;

export const ids: Topic = (it) => {
  it('lower-cases ids one UTF-16 unit at a time (ID-1)', async ({ db }) => {
    await db.batch([put('ΟΔΟΣ'), put('İ'), put('Ünï')]);
    expect(await db.document('üNÏ')).not.toBeNull();
    expect(await db.document('οδοσ')).not.toBeNull();
    expect(await db.document('ΟΔΟΣ'.toLowerCase())).toBeNull();
    expect(await db.document('İ'.toLowerCase())).toBeNull();
  });

  it('keeps the casing of the latest put (ID-2)', async ({ db }) => {
    await db.write('users/ann');
    await db.write('Users/ANN');
    expect(await db.ids()).toEqual(['Users/ANN']);
  });

  it('limits an id to 512 bytes (ID-3)', async ({ db }) => {
    const longest = 'é'.repeat(256);
    expectError(await db.batch([put(`${longest}a`)]), 500, 'System.ArgumentException', 'cannot exceed 512 bytes');
    await db.write(longest);
    expect(await db.ids()).toEqual([longest]);
  });

  it('refuses control characters in an id, as the newest servers do (ID-4)', { reference: true }, async ({ db }) => {
    expectError(await db.batch([put('a\u0001b')]), 500, 'System.NotSupportedException', 'control characters');
    expect(await db.ids()).toEqual([]);
  });

  it('makes a GUID for a batch put with no id, but not for PUT /docs (ID-5)', async ({ db }) => {
    const made = idsFrom(await db.batch([put(null), put(''), put('  ')]));
    for (const id of made) expect(id).toMatch(/^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/);
    expectStatus(await db.send('PUT', '/docs?id=', { body: {} }), 500);
    expect(await db.ids()).toEqual(made.sort());
  });

  it("completes a trailing / with the write's etag and the node tag (ID-6)", async ({ db }) => {
    for (const id of idsFrom(await db.batch([put('users/'), put('users/')]))) {
      const { etag, tag } = entryOf(await db.vector(id), 'node');
      expect(id).toBe(`users/${String(etag).padStart(19, '0')}-${tag}`);
    }
  });

  it('completes a trailing | from a counter, which a failed batch advances too (ID-7)', async ({ db }) => {
    expect(idsFrom(await db.batch([put('users|'), put('orders|'), put('users|')]))).toEqual([
      'users/1',
      'orders/1',
      'users/2',
    ]);
    expectStatus(await db.batch([put('users/1', {}, { ChangeVector: '' }), put('users|')]), 409);
    expect(idsFrom(await db.batch([put('users|')]))).toEqual(['users/4']);
  });

  it('checks an identity as new in a batch, but not in PUT /docs (ID-8)', async ({ db }) => {
    await db.write('users/1', { by: 'hand' });
    const vector = await db.write('users/2', { by: 'hand' });
    expectError(await db.batch([put('users|')]), 409, 'ConcurrencyException');
    expect(expectStatus(await db.send('PUT', '/docs?id=users%7C', { body: { by: 'identity' } }), 201).Id).toBe(
      'users/2',
    );
    expectError(await db.batch([put('users|', {}, { ChangeVector: vector })]), 500, 'System.InvalidOperationException');
    expect((await db.contents()).documents.map((document) => document.by)).toEqual(['hand', 'identity']);
  });

  it('advances the same counter by identity/next (ID-9)', async ({ db }) => {
    await db.write('users|');
    expect((await db.send('POST', '/identity/next?name=users')).json).toEqual({ NewIdentityValue: 2 });
    expect((await db.send('POST', '/identity/next?name=users%7C')).json).toEqual({ NewIdentityValue: 3 });
    expect(idsFrom(await db.batch([put('users|')]))).toEqual(['users/4']);
  });

  it('seeds a counter, and lowers it only by force (ID-10)', async ({ db }) => {
    const seed = async (query) => expectStatus(await db.send('POST', `/identity/seed?name=users&${query}`), 200);
    expect(await seed('value=50')).toEqual({ NewSeedValue: 50 });
    await seed('value=10');
    expect(await db.read('/debug/identities')).toEqual({ 'users|': 50 });
    expect(await seed('value=10&force=true')).toEqual({ NewSeedValue: 10 });
    expect(idsFrom(await db.batch([put('users|')]))).toEqual(['users/11']);
  });

  it('hands out a HiLo range for a tag (ID-11)', async ({ db }) => {
    const range = await nextRange(db);
    const ServerTag = entryOf(await db.vector('Raven/Hilo/users'), 'node').tag;
    const LastRangeAt = expect.stringMatching(/^\d{4}-\d\d-\d\dT/);
    expect(range).toEqual({ Prefix: 'users/', Low: 1, High: 32, LastSize: 32, ServerTag, LastRangeAt });
    expect((await nextRange(db, 'identityPartsSeparator=-')).Prefix).toBe('users-');
    expectError(await db.get('/hilo/next'), 500, 'System.ArgumentException');
  });

  it('sizes a range by how long the last one lasted (ID-12)', async ({ db }) => {
    const now = Date.parse((await nextRange(db)).LastRangeAt.replace(/Z?$/, 'Z'));
    const size = async (last, secondsAgo) => {
      const at = secondsAgo === undefined ? '' : new Date(now - secondsAgo * 1000).toISOString().replace('Z', '0000Z');
      return (await nextRange(db, `lastBatchSize=${last}&lastRangeAt=${at}`)).LastSize;
    };
    expect([await size(128, 1), await size(128, 40), await size(128, 70), await size(128)]).toEqual([
      256, 128, 64, 128,
    ]);
    expect([await size(1_000_000, 1), await size(40, 70), await size(4)]).toEqual([1_048_576, 32, 32]);
  });

  it('starts a range above both the stored and the reported maximum (ID-13)', async ({ db }) => {
    expect(await nextRange(db, 'lastMax=100')).toMatchObject({ Low: 101, High: 132 });
    expect(await nextRange(db, 'lastMax=5')).toMatchObject({ Low: 133, High: 164 });
    expect(await storedMax(db)).toBe(164);
  });

  it('keeps HiLo state in an ordinary document (ID-14)', async ({ db }) => {
    await nextRange(db);
    expect(await db.ids()).toEqual(['Raven/Hilo/users']);
    expect((await db.read('/collections/stats')).Collections).toEqual({ '@hilo': 1 });
    await db.write('Raven/Hilo/users', inCollection('@hilo', { Max: 1000 }));
    expect((await nextRange(db)).Low).toBe(1001);
  });

  it('takes back the unused end of the latest range only (ID-15)', async ({ db }) => {
    const giveBack = async (end, last) => {
      expectStatus(await db.send('PUT', `/hilo/return?tag=users&end=${end}&last=${last}`), 204);
      return storedMax(db);
    };
    await nextRange(db);
    expect([await giveBack(31, 5), await giveBack(32, 40), await giveBack(32, 5)]).toEqual([32, 32, 5]);
    expect((await nextRange(db)).Low).toBe(6);
  });
};
