import type { Topic } from '../../support/suite.js';
import { del, entryOf, expectError, expectStatus, inCollection, put } from '../../support/wire.js';

const expecting = (vector) => ({ ChangeVector: vector });
const track = (TrackedEntities) => ({ Type: 'BatchTrackChanges', TrackedEntities });

/** 'Live' exists and has been rewritten, 'Gone' was deleted, and 'Never' never existed. */
async function threeStates(db) {
  const stale = await db.write('live');
  const gone = await db.write('gone');
  await db.remove('gone');
  return { stale, gone, live: await db.write('live') };
}

function expectConflict(reply, [Id, ExpectedChangeVector, ActualChangeVector], ...words) {
  const type = 'Raven.Client.Exceptions.ConcurrencyException';
  const body = expectError(reply, 409, type, 'Optimistic concurrency violation', ...words);
  expect(body).toMatchObject({ Id, ExpectedChangeVector, ActualChangeVector });
}

export const changeVectors: Topic = (it) => {
  it('puts unchecked with a null or absent vector (DOC-26)', async ({ db }) => {
    await threeStates(db);
    const commands = [put('live', { n: 1 }), put('gone', { n: 1 }), put('never', { n: 1 }, expecting(undefined))];
    expectStatus(await db.batch(commands), 201);
    expect((await db.contents()).documents.map((document) => document.n)).toEqual([1, 1, 1]);
  });

  it('puts only a new document with an empty vector (DOC-27, DOC-31)', async ({ db }) => {
    const { live } = await threeStates(db);
    expectConflict(await db.batch([put('Live', {}, expecting(''))]), ['Live', '', live], 'expecting new document');
    expectStatus(await db.batch([put('Gone', {}, expecting('')), put('Never', {}, expecting(''))]), 201);
  });

  it('puts only over the expected vector (DOC-28, DOC-31)', async ({ db }) => {
    const { stale, live, gone } = await threeStates(db);
    const send = (id, vector) => db.batch([put(id, {}, expecting(vector))]);
    expectConflict(await send('Live', stale), ['Live', stale, live], 'has change vector', 'Put was called');
    expectConflict(await send('Never', live), ['Never', live, null], 'does not exist', 'Put was called');
    expectConflict(await send('Gone', gone), ['Gone', gone, null], 'does not exist', 'Put was called');
    expectStatus(await send('Live', live), 201);
  });

  it('deletes unchecked with a null or absent vector (DOC-29)', async ({ db }) => {
    await threeStates(db);
    expectStatus(await db.batch([del('live', expecting(undefined)), del('gone'), del('never')]), 201);
    expect(await db.ids()).toEqual([]);
  });

  it('deletes only at the expected vector, which an empty one never is (DOC-30, DOC-31)', async ({ db }) => {
    const { stale, live } = await threeStates(db);
    const send = (id, vector) => db.batch([del(id, expecting(vector))]);
    for (const sent of [stale, '']) {
      expectConflict(await send('Live', sent), ['Live', sent, live], 'has change vector', 'Delete was called');
      expectConflict(await send('Never', sent), [null, null, null], 'does not exist', 'delete was called');
      expectConflict(await send('Gone', sent), ['gone', sent, null], 'does not exist', 'delete was called');
    }
    expectStatus(await send('Live', live), 201);
    expect(await db.ids()).toEqual([]);
  });

  it('fails a batch whose tracked document has changed or appeared (DOC-33, DOC-34)', async ({ db }) => {
    const { stale, live } = await threeStates(db);
    for (const sent of [stale, '']) {
      const reply = await db.batch([put('new'), track({ live: sent })]);
      const body = expectError(reply, 409, 'ConcurrencyException', 'has been modified');
      expect(body).toMatchObject({ Id: 'live', ExpectedChangeVector: sent, ActualChangeVector: live });
    }
    expect(await db.ids()).toEqual(['live']);
  });

  it('writes nothing for tracked documents that are as expected (DOC-34, DOC-35)', async ({ db }) => {
    const { live } = await threeStates(db);
    const before = await db.contents();
    const { Results } = expectStatus(await db.batch([track({ live, never: '' })]), 201);
    expect(Results).toMatchObject([{ Type: 'BatchTrackChanges' }]);
    expect(await db.contents()).toEqual(before);
  });

  it("spells an entry with the node's tag, an etag and the database id (DOC-37)", async ({ db, http }) => {
    const vector = await db.write('a');
    const { LastDocEtag, DatabaseId } = await db.read('/stats');
    expect(DatabaseId).toMatch(/^[A-Za-z0-9+/]{22}$/);
    expect(vector).toBe(`${(await http.get('/cluster/topology')).json.NodeTag}:${LastDocEtag}-${DatabaseId}`);
  });

  it('takes etags from one counter for documents and tombstones (DOC-38)', async ({ db }) => {
    const write = async (id, collection) => entryOf(await db.write(id, inCollection(collection)), 'node').etag;
    const first = await write('a', 'Users');
    const second = await write('b', 'Orders');
    await db.remove('a');
    expect(second).toBeGreaterThan(first);
    expect(await write('c', 'Users')).toBeGreaterThan(second + 1);
  });

  it('keeps the higher etag of each database id, sorted by that id (DOC-39, DOC-40)', async ({ db }) => {
    await db.unguardedBatch([put('old')]);
    await db.write('old');
    await db.unguardedBatch([put('newer')]);
    const vector = await db.write('old');
    const entries = [entryOf(await db.vector('newer'), 'RAFT'), entryOf(vector, 'node')];
    entries.sort((left, right) => (left.id < right.id ? -1 : 1));
    expect(vector).toBe(entries.map(({ tag, etag, id }) => `${tag}:${etag}-${id}`).join(', '));
  });

  it('compares vectors as exact strings (DOC-41)', async ({ db }) => {
    await db.writeGuarded('other');
    const vector = await db.write('a');
    for (const equivalent of [vector.replace(', ', ','), vector.split(', ').reverse().join(', ')]) {
      expectStatus(await db.batch([put('a', {}, expecting(equivalent))]), 409);
      expectStatus(await db.batch([del('a', expecting(equivalent))]), 409);
    }
    expectStatus(await db.batch([put('a', {}, expecting(vector))]), 201);
  });
};
