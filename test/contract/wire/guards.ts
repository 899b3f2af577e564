import type { Topic } from '../../support/suite.js';
import {
  del,
  EMPTY,
  entryOf,
  expectError,
  expectStatus,
  expectViolations,
  expiring,
  FAR_AHEAD,
  from,
  guardIndexOf,
  guardViolation,
  inCollection,
  put,
} from '../../support/wire.js';

const CONFLICT = 'Raven.Client.Exceptions.ConcurrencyException';

export const guards: Topic = (it) => {
  it('writes a guard at the index in the vector, naming the id as sent (AG-1, AG-2)', async ({ db }) => {
    const Index = guardIndexOf(await db.writeGuarded('Users/1'));
    const { Results } = await db.read('/cmpxchg');
    expect(Results).toEqual([{ Key: 'rvn-atomic/users/1', Index, Value: { Object: { Id: 'Users/1' } } }]);
  });

  it('copies @expires alone to the guard, and drops it again (AG-3)', async ({ db }) => {
    const vector = await db.writeGuarded('a', { '@metadata': { '@expires': FAR_AHEAD, '@collection': 'A', By: 'x' } });
    expect((await db.guard('a')).Value['@metadata']).toEqual({ '@expires': FAR_AHEAD });
    await db.writeGuarded('a', inCollection('A'), vector);
    expect((await db.guard('a')).Value).toEqual({ Object: { Id: 'a' } });
  });

  it('leaves the guard alone in single-node and guards-off writes (AG-4)', async ({ db }) => {
    await db.writeGuarded('a', expiring(FAR_AHEAD));
    const guard = await db.guard('a');
    await db.write('a');
    await db.remove('a');
    expectStatus(await db.unguardedBatch([put('a')]), 201);
    expectStatus(await db.unguardedBatch([del('a')]), 201);
    expect(await db.guard('a')).toEqual(guard);
  });

  it('counts the prefix towards the limit on keys (AG-5)', async ({ db }) => {
    expectError(await db.clusterBatch([put('a'.repeat(502))]), 500, 'CompareExchangeKeyTooBigException');
    expect(await db.contents()).toEqual(EMPTY);
    await db.writeGuarded('a'.repeat(501));
  });

  it('finds the expected index by database id, whatever the tag (AG-6)', { rules: 'server' }, async (world) => {
    const { db, createDatabase } = world;
    const { etag, id } = entryOf(await db.writeGuarded('a'), 'TRXN');
    const foreign = entryOf(await (await createDatabase()).writeGuarded('a'), 'TRXN').id;
    expectViolations(
      await db.clusterBatch([put('a', {}, from(`TRXN:${etag}-${foreign}`))]),
      guardViolation('a', 0, etag),
    );
    await db.writeGuarded('a', {}, `TRXN:1-${foreign}, B:${etag}-${id}`);
  });

  it('expects no guard of a put with no TRXN entry, even if the document is gone (AG-7, AG-10)', async ({ db }) => {
    const vector = await db.writeGuarded('a');
    const violation = guardViolation('a', 0, guardIndexOf(vector));
    for (const sent of [undefined, null, '', vector.split(',')[0]]) {
      expectViolations(await db.clusterBatch([put('a', {}, from(sent))]), violation);
    }
    await db.remove('a');
    expectViolations(await db.clusterBatch([put('a')]), violation);
  });

  it('never consults the stored document (AG-8)', { rules: 'server' }, async ({ db }) => {
    const vector = await db.writeGuarded('a');
    await db.writeGuarded('a', { saved: true }, vector.replace('RAFT:1-', 'RAFT:999-'));
    expect(await db.document('a')).toMatchObject({ saved: true });
  });

  it('creates the guard of a new document and of one written single-node (AG-9)', async ({ db }) => {
    const vectors = { new: await db.writeGuarded('new'), old: await db.writeGuarded('old', {}, await db.write('old')) };
    for (const [id, vector] of Object.entries(vectors)) expect((await db.guard(id)).Index).toBe(guardIndexOf(vector));
  });

  it('moves the guard, and rejects puts and deletes from the older index (AG-11, AG-12)', async ({ db }) => {
    const first = await db.writeGuarded('a', { version: 1 });
    const index = guardIndexOf(await db.writeGuarded('a', { version: 2 }, first));
    expect(index).toBeGreaterThan(guardIndexOf(first));
    for (const command of [put('a', { version: 3 }, from(first)), del('a', from(first))]) {
      expectViolations(await db.clusterBatch([command]), guardViolation('a', guardIndexOf(first), index));
    }
    expect((await db.guard('a')).Index).toBe(index);
    expect(await db.document('a')).toMatchObject({ version: 2 });
  });

  it('rejects puts and deletes whose guard is gone (AG-13)', async ({ db }) => {
    const vector = await db.writeGuarded('a');
    await db.removeGuard('a');
    for (const command of [put('a', {}, from(vector)), del('a', from(vector))]) {
      expectViolations(await db.clusterBatch([command]), guardViolation('a', guardIndexOf(vector), -1));
    }
  });

  it('removes the guard with the document (AG-14)', async ({ db }) => {
    expectStatus(await db.clusterBatch([del('a', from(await db.writeGuarded('a')))]), 201);
    expect(await db.contents()).toEqual(EMPTY);
  });

  it('deletes whatever exists when no vector is sent (AG-15)', async ({ db }) => {
    await db.writeGuarded('both');
    await db.write('document');
    await db.writeGuarded('guard');
    await db.remove('guard');
    expectStatus(await db.clusterBatch([del('both'), del('document'), del('guard'), del('neither')]), 201);
    expect(await db.contents()).toEqual(EMPTY);
  });

  it('deletes from a vector with no TRXN entry only while there is no guard (AG-16, AG-17)', async ({ db }) => {
    const [free, taken] = [await db.write('free'), await db.write('taken')];
    const index = guardIndexOf(await db.writeGuarded('taken', {}, taken));
    expectStatus(await db.clusterBatch([del('free', from(free))]), 201);
    expectViolations(await db.clusterBatch([del('taken', from(taken))]), guardViolation('taken', 0, index));
    expect(await db.ids()).toEqual(['taken']);
  });

  it('lets cluster-wide and single-node writes alternate (AG-18)', async ({ db }) => {
    await db.writeGuarded('a');
    const vector = await db.writeGuarded('a', { version: 3 }, await db.write('a', { version: 2 }));
    expect((await db.guard('a')).Index).toBe(guardIndexOf(vector));
  });

  it("keeps the last of two puts, under the first one's guard (AG-19, AG-20)", async ({ db }) => {
    const loaded = from(await db.writeGuarded('a'));
    const reply = await db.clusterBatch([put('A', expiring(FAR_AHEAD, { n: 1 }), loaded), put('a', { n: 2 }, loaded)]);
    expect(await db.document('a')).toMatchObject({ n: 2 });
    expect(await db.guard('a')).toMatchObject({
      Index: expectStatus(reply, 201).TransactionIndex,
      Value: { Object: { Id: 'A' }, '@metadata': { '@expires': FAR_AHEAD } },
    });
  });

  it('lets a put with no vector follow a delete only if there was no guard (AG-21)', async ({ db }) => {
    const index = expectStatus(await db.clusterBatch([del('a'), put('a')]), 201).TransactionIndex;
    expect((await db.guard('a')).Index).toBe(index);
    expect(await db.ids()).toEqual(['a']);
    expectViolations(await db.clusterBatch([del('a'), put('a')]), guardViolation('a', 0, index));
  });

  it(
    'leaves no guard after a delete and then a put at the right index (AG-22)',
    { rules: 'server' },
    async ({ db }) => {
      const loaded = from(await db.writeGuarded('a'));
      const reply = await db.clusterBatch([del('a', loaded), put('a', {}, loaded)]);
      expect(guardIndexOf(await db.vector('a'))).toBe(expectStatus(reply, 201).TransactionIndex);
      expect(await db.guard('a')).toBeNull();
    },
  );

  it('leaves the guard behind after a put and then a delete (AG-23)', async ({ db }) => {
    const loaded = from(await db.writeGuarded('a'));
    const reply = await db.clusterBatch([put('a', {}, loaded), del('a', loaded)]);
    expect((await db.guard('a')).Index).toBe(expectStatus(reply, 201).TransactionIndex);
    expect(await db.document('a')).toBeNull();
  });

  it('checks the guard in a single-node put, with no optimistic concurrency (AG-24, DOC-36)', async ({ db }) => {
    const first = await db.writeGuarded('a');
    const second = await db.writeGuarded('a', { version: 2 }, first);
    const moved = expectError(await db.batch([put('a', {}, from(first))]), 409, CONFLICT, 'Cannot PUT document');
    expect(moved).toMatchObject({ Id: 'a', ExpectedChangeVector: null, ActualChangeVector: null });
    expectStatus(await db.batch([put('a', { version: 3 }, from(second))]), 201);
    await db.removeGuard('a');
    expectError(await db.batch([put('a', {}, from(second))]), 409, CONFLICT, 'Cannot PUT document');
    expect(await db.document('a')).toMatchObject({ version: 3 });
  });

  it('checks a blind single-node put against the stored vector (AG-25, DOC-36)', async ({ db }) => {
    const vector = await db.writeGuarded('a');
    await db.write('a');
    await db.putItem('rvn-atomic/a', guardIndexOf(vector), { Object: 'moved' });
    expectError(await db.batch([put('a')]), 409, CONFLICT, 'Cannot PUT document');
    expectError(await db.send('PUT', '/docs?id=a', { body: {} }), 409, CONFLICT, 'Cannot PUT document');
  });

  it('checks no single-node delete, and no put from a vector without TRXN (AG-26, AG-33)', async ({ db }) => {
    const unguarded = await db.write('a');
    const guarded = await db.writeGuarded('a', { by: 'guarded' }, unguarded);
    await db.writeGuarded('a', { by: 'guarded again' }, guarded);
    expectStatus(await db.batch([put('a', { by: 'single node' }, from(unguarded))]), 201);
    expect(await db.document('a')).toMatchObject({ by: 'single node' });
    expectStatus(await db.batch([del('a', from(guarded))]), 201);
    expect(await db.document('a')).toBeNull();
  });
};
