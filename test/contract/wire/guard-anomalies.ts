import type { Topic } from '../../support/suite.js';
import {
  del,
  expectError,
  expectStatus,
  expectViolations,
  expiring,
  from,
  guardIndexOf,
  guardViolation,
  LONG_AGO,
  put,
  putItem,
  vectorOf,
} from '../../support/wire.js';

const SERVER = { rules: 'server' } as const;
const DOCUMENTED = { rules: 'documented' } as const;

const loadClusterWide = (db, id) => db.read(`/docs?txMode=ClusterWide&id=${id}`);

/** Each leaves the guard of 'a' where it was. */
const UNGUARDED_WRITES = {
  'a single-node put (AG-27)': (db) => db.batch([put('a', { by: 'unguarded' })]),
  'a single-node delete (AG-28)': (db) => db.batch([del('a')]),
  'a guards-off put (AG-30)': (db) => db.unguardedBatch([put('a', { by: 'unguarded' })]),
  'a guards-off delete (AG-30)': (db) => db.unguardedBatch([del('a')]),
};

/** The state between the two sweeps. A single-node delete is what the sweep of documents does. */
async function lingeringExpiredGuard(db) {
  const vector = await db.writeGuarded('a', expiring(LONG_AGO));
  await db.remove('a');
  return guardIndexOf(vector);
}

export const guardAnomalies: Topic = (it) => {
  for (const [write, interfere] of Object.entries(UNGUARDED_WRITES)) {
    it(`overwrites ${write}`, SERVER, async ({ db }) => {
      const loaded = await db.writeGuarded('a');
      expectStatus(await interfere(db), 201);
      await db.writeGuarded('a', { by: 'guarded' }, loaded);
      expect(await db.document('a')).toMatchObject({ by: 'guarded' });
    });

    it(`refuses to overwrite ${write}`, DOCUMENTED, async ({ db, reference }) => {
      const loaded = await db.writeGuarded('a');
      expectStatus(await interfere(db), 201);
      const before = await db.contents();
      const reply = await db.clusterBatch([put('b'), put('a', { by: 'guarded' }, from(loaded)), putItem('key', 0)]);
      expect(expectStatus(reply, 409).Type).toMatch(/ConcurrencyException$/);
      expect(await db.contents()).toEqual(before);
      expect(reference.divergences).toHaveLength(1);
    });
  }

  it('overwrites an unguarded document with a "new" one (AG-29)', async ({ db }) => {
    await db.write('a', { by: 'first' });
    await db.writeGuarded('a', { by: 'second' });
    expect(await db.document('a')).toMatchObject({ by: 'second' });
  });

  it('recreates a document that was deleted before it had a guard (AG-32)', SERVER, async ({ db }) => {
    const loaded = await db.write('a');
    expectStatus(await db.clusterBatch([del('a', from(loaded))]), 201);
    await db.writeGuarded('a', {}, loaded);
    expect(await db.ids()).toEqual(['a']);
  });

  it('takes an id back from a guard left by a single-node delete only after a load (AG-34)', async ({ db }) => {
    const index = guardIndexOf(await db.writeGuarded('a'));
    await db.remove('a');
    expectViolations(await db.clusterBatch([put('a')]), guardViolation('a', 0, index));
    const { ChangeVector } = (await loadClusterWide(db, 'a')).CompareExchangeValueIncludes['rvn-atomic/a'];
    expect(guardIndexOf(await db.writeGuarded('a', {}, ChangeVector))).toBeGreaterThan(index);
  });

  it('fails every save of a document that lost its guard, but one with no vector (AG-35)', SERVER, async ({ db }) => {
    const index = guardIndexOf(await db.writeGuarded('a'));
    await db.removeGuard('a');
    const loaded = from(vectorOf((await loadClusterWide(db, 'a')).Results[0]));
    expectViolations(await db.clusterBatch([put('a', {}, loaded)]), guardViolation('a', index, -1));
    expectError(await db.batch([put('a', {}, loaded)]), 409, 'ConcurrencyException');
    expectError(await db.batch([put('a')]), 409, 'ConcurrencyException');
    await db.writeGuarded('a', {}, await db.writeGuarded('a'));
  });

  it('saves a document loaded after it lost its guard, and guards it again (AG-35)', DOCUMENTED, async (world) => {
    const { db, reference } = world;
    await db.writeGuarded('a');
    await db.removeGuard('a');
    const vector = await db.writeGuarded('a', {}, vectorOf((await loadClusterWide(db, 'a')).Results[0]));
    expect((await db.guard('a')).Index).toBe(guardIndexOf(vector));
    expect(reference.divergences).not.toHaveLength(0);
  });

  it('passes a put over an expired guard, but leaves that guard (AG-36, CT-17)', SERVER, async ({ db }) => {
    const index = await lingeringExpiredGuard(db);
    await db.writeGuarded('a');
    expect(await db.guard('a')).toMatchObject({ Index: index, Value: { '@metadata': { '@expires': LONG_AGO } } });
  });

  it('replaces an expired guard without a load (AG-36)', DOCUMENTED, async ({ db, reference }) => {
    await lingeringExpiredGuard(db);
    const Index = guardIndexOf(await db.writeGuarded('a'));
    expect(await db.guard('a')).toEqual({ Key: 'rvn-atomic/a', Index, Value: { Object: { Id: 'a' } } });
    expect(reference.divergences).toHaveLength(1);
  });

  it('replaces an expired guard after a load (AG-36)', async ({ db }) => {
    await lingeringExpiredGuard(db);
    const { ChangeVector } = (await loadClusterWide(db, 'a')).CompareExchangeValueIncludes['rvn-atomic/a'];
    const Index = guardIndexOf(await db.writeGuarded('a', {}, ChangeVector));
    expect(await db.guard('a')).toEqual({ Key: 'rvn-atomic/a', Index, Value: { Object: { Id: 'a' } } });
  });
};
