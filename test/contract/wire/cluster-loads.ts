import { setTimeout as sleep } from 'node:timers/promises';
import type { Topic } from '../../support/suite.js';
import {
  entryOf,
  expectStatus,
  expectViolations,
  from,
  guardIndexOf,
  guardViolation,
  put,
  vectorOf,
} from '../../support/wire.js';

const load = (db, query) => db.read(`/docs?txMode=ClusterWide&${query}`);

/** Leaves a guard with no document, and returns the vector that the document had. */
async function orphanGuard(db, id) {
  const vector = await db.writeGuarded(id);
  await db.remove(id);
  return vector;
}

export const clusterLoads: Topic = (it) => {
  it('applies the mode to loads by id, by GET or POST, and not by prefix (CT-37)', async ({ db }) => {
    const stored = await db.write('users/1');
    const index = await db.createItem('rvn-atomic/users/1');
    const posted = await db.send('POST', '/docs?txMode=ClusterWide', { body: { Ids: ['users/1'] } });
    expect(guardIndexOf(vectorOf(posted.json.Results[0]))).toBe(index);
    expect(vectorOf((await load(db, 'startsWith=users/')).Results[0])).toBe(stored);
  });

  it('leaves missing documents out, with no 404 and no placeholder (CT-38, CT-41, CT-48)', async ({ db }) => {
    await db.write('b');
    expect(await load(db, 'id=a')).toEqual({ Results: [], Includes: {} });
    expect(await load(db, 'id=a&id=b&id=c')).toEqual({ Results: [await db.document('b')], Includes: {} });
  });

  it('includes the guard of a missing document at once (CT-39, CT-46)', async ({ db }) => {
    const { etag, id } = entryOf(await orphanGuard(db, 'users/1'), 'TRXN');
    const Key = 'rvn-atomic/Users/1';
    expect((await load(db, 'id=Users/1')).CompareExchangeValueIncludes).toEqual({
      [Key]: { Key, Index: etag, Value: { Object: { Id: 'users/1' } }, ChangeVector: `TRXN:${etag}-${id}` },
    });
  });

  it("adds the guard's index to a vector that has none, without storing it (CT-42)", async ({ db }) => {
    const guarded = await orphanGuard(db, 'a');
    await db.unguardedBatch([put('a')]);
    const stored = await db.vector('a');
    const reply = await load(db, 'id=a');
    const loaded = vectorOf(reply.Results[0]);
    expect(loaded.split(', ').sort()).toEqual([stored, guarded.split(',')[1]]);
    expect(reply.CompareExchangeValueIncludes).toBeUndefined();
    expect(await db.vector('a')).toBe(stored);
    expectViolations(
      await db.clusterBatch([put('a', {}, from(stored))]),
      guardViolation('a', 0, guardIndexOf(guarded)),
    );
    await db.writeGuarded('a', {}, loaded);
  });

  it('returns a stored TRXN entry though the guard has moved or gone (CT-43)', { rules: 'server' }, async ({ db }) => {
    const vector = await db.writeGuarded('a');
    await db.putItem('rvn-atomic/a', guardIndexOf(vector), { Object: 'moved' });
    expect(vectorOf((await load(db, 'id=a')).Results[0])).toBe(vector);
    await db.removeGuard('a');
    expect(vectorOf((await load(db, 'id=a')).Results[0])).toBe(vector);
  });

  it('does not look at the guards of included documents (CT-44)', async ({ db }) => {
    await orphanGuard(db, 'gone');
    const stored = await db.write('boss');
    await db.createItem('rvn-atomic/boss');
    await db.write('a', { boss: 'boss', friend: 'gone' });
    const reply = await load(db, 'id=a&include=boss&include=friend');
    expect(vectorOf(reply.Includes.boss)).toBe(stored);
    expect(reply.CompareExchangeValueIncludes).toBeUndefined();
  });

  it('includes the items that a field names, with vectors only cluster-wide (CT-47, CT-48)', async ({ db }) => {
    const index = await db.createItem('emails/ann', 'users/1');
    const { id } = entryOf(await db.writeGuarded('users/1', { email: 'emails/ann', old: ['emails/x'] }), 'TRXN');
    const found = { Key: 'emails/ann', Index: index, Value: { Object: 'users/1' } };
    const absent = { Key: 'emails/x', Index: -1, Value: null };
    const query = 'id=users/1&cmpxchg=email&cmpxchg=old';
    expect((await db.read(`/docs?${query}`)).CompareExchangeValueIncludes).toEqual({
      'emails/ann': found,
      'emails/x': absent,
    });
    expect((await load(db, query)).CompareExchangeValueIncludes).toEqual({
      'emails/ann': { ...found, ChangeVector: `TRXN:${index}-${id}` },
      'emails/x': absent,
    });
    expect((await load(db, 'id=users/1&cmpxchg=nothing')).CompareExchangeValueIncludes).toBeUndefined();
  });

  it('changes the ETag with included items and adjusted vectors (CT-49)', async ({ db }) => {
    await db.write('a', { email: 'emails/ann' });
    const index = await db.createItem('emails/ann');
    const path = '/docs?txMode=ClusterWide&id=a&cmpxchg=email';
    for (const change of [() => db.putItem('emails/ann', index, { Object: 2 }), () => db.createItem('rvn-atomic/a')]) {
      const cached = { 'If-None-Match': (await db.get(path)).headers.get('etag') };
      expectStatus(await db.get(path, cached), 304);
      await change();
      expectStatus(await db.get(path, cached), 200);
    }
  });

  it(
    'holds a request until the database reaches Known-Raft-Index (CT-50, NET-19)',
    { warning: 'Known-Raft-Index' },
    async ({ db, defer }) => {
      const index = guardIndexOf(await db.writeGuarded('a'));
      for (const known of [String(index), 'soon'])
        expectStatus(await db.get('/docs?id=a', { 'Known-Raft-Index': known }), 200);
      const caller = new AbortController();
      defer(() => caller.abort());
      const held = db.send('GET', '/docs?id=b', {
        headers: { 'Known-Raft-Index': `${index + 1}` },
        signal: caller.signal,
      });
      expect(await Promise.race([held, sleep(50, 'held')])).toBe('held');
      await db.writeGuarded('b');
      expectStatus(await held, 200);
    },
  );

  it("names the database's TRXN id in every database reply (CT-52, NET-16)", async ({ db }) => {
    const { id } = entryOf(await db.writeGuarded('a'), 'TRXN');
    for (const reply of [await db.get('/docs?id=a'), await db.get('/docs?id=b'), await db.batch([put('c')])]) {
      expect(reply.headers.get('database-cluster-tx-id')).toBe(id);
    }
  });
};
