import type { Topic } from '../../support/suite.js';
import {
  del,
  deleteItem,
  entriesOf,
  entryOf,
  expectError,
  expectStatus,
  expectViolations,
  from,
  guardIndexOf,
  guardViolation,
  inCollection,
  itemViolation,
  LONG_AGO,
  put,
  putItem,
  TIMESTAMP,
} from '../../support/wire.js';

const flagsOf = (document) => document['@metadata']['@flags'] ?? '';

export const clusterBatches: Topic = (it) => {
  it('rejects the whole batch for one mismatch (CT-15)', async ({ db }) => {
    const vector = await db.writeGuarded('kept');
    const [taken, spare] = [await db.createItem('taken'), await db.createItem('spare')];
    const before = await db.contents();
    const harmless = [put('new'), del('kept', from(vector)), putItem('free', 0), deleteItem('spare', spare)];
    expectViolations(await db.clusterBatch([...harmless, putItem('taken', 0)]), itemViolation('taken', 0, taken));
    expect(await db.contents()).toEqual(before);
  });

  it('checks each command against the state before the batch (CT-15)', async ({ db }) => {
    const index = await db.createItem('key');
    expectViolations(
      await db.clusterBatch([deleteItem('key', index), putItem('key', 0)]),
      itemViolation('key', 0, index),
    );
  });

  it('passes the stored index, or 0 for an absent key (CT-16)', async ({ db }) => {
    const [a, b] = [await db.createItem('a'), await db.createItem('b')];
    expectViolations(await db.clusterBatch([deleteItem('absent', 3)]), itemViolation('absent', 3, -1));
    expectViolations(await db.clusterBatch([putItem('absent', 3)]), itemViolation('absent', 3, -1));
    expectViolations(await db.clusterBatch([deleteItem('a', 0)]), itemViolation('a', 0, a));
    const commands = [putItem('a', a, 'new'), deleteItem('b', b), putItem('c', 0), deleteItem('absent', 0)];
    expectStatus(await db.clusterBatch(commands), 201);
    expect(await db.keys()).toEqual(['a', 'c']);
    expect((await db.item('a')).Value.Object).toBe('new');
  });

  it('passes any put over an expired item, but skips one with a wrong index (CT-17, CT-18, CT-30)', async ({ db }) => {
    const index = await db.createItem('lease', 'old', { '@expires': LONG_AGO });
    expectViolations(await db.clusterBatch([deleteItem('lease', 0)]), itemViolation('lease', 0, index));
    const { Results, TransactionIndex } = expectStatus(await db.clusterBatch([putItem('Lease', 0, 'new')]), 201);
    expect(Results).toEqual([{ Type: 'CompareExchangePUT', Key: 'Lease', Index: TransactionIndex }]);
    expect(await db.item('lease')).toMatchObject({ Index: index, Value: { Object: 'old' } });
  });

  it('silently skips a second command on one key (CT-18)', async ({ db }) => {
    const reply = await db.clusterBatch([
      putItem('key', 0, 'first'),
      putItem('key', 0, 'second'),
      deleteItem('key', 0),
    ]);
    expect(expectStatus(reply, 201).Results).toHaveLength(3);
    expect((await db.item('key')).Value.Object).toBe('first');
  });

  it('gives each database its own fixed ids for RAFT, TRXN and the node (CT-19)', async ({ db, createDatabase }) => {
    const idsOf = async (database, id) =>
      [...entriesOf(await database.writeGuarded(id)), entryOf(await database.write(`${id}-local`), 'node')].map(
        (entry) => entry.id,
      );
    const first = await idsOf(db, 'a');
    expect(await idsOf(db, 'b')).toEqual(first);
    expect(new Set([...first, ...(await idsOf(await createDatabase(), 'a'))]).size).toBe(6);
  });

  it('replaces the whole vector with a RAFT and a TRXN entry (CT-20)', async ({ db }) => {
    const reply = await db.clusterBatch([put('a', {}, from(await db.write('a')))]);
    const { TransactionIndex } = expectStatus(reply, 201);
    expect(await db.vector('a')).toMatch(new RegExp(`^RAFT:1-[\\w+/]{22},TRXN:${TransactionIndex}-[\\w+/]{22}$`));
  });

  it('counts committed document commands in the RAFT entry (CT-21)', async ({ db }) => {
    const counts = async (commands) =>
      expectStatus(await db.clusterBatch(commands), 201)
        .Results.filter((result) => result['@change-vector'])
        .map((result) => entryOf(result['@change-vector'], 'RAFT').etag);
    expect(await counts([put('a'), del('missing'), putItem('key', 0), put('b')])).toEqual([1, 2, 3]);
    expectStatus(await db.clusterBatch([put('c'), put('a')]), 409);
    await counts([putItem('other', 0)]);
    expect(await counts([put('c')])).toEqual([4]);
  });

  it('writes no TRXN entry with guards off (CT-22)', async ({ db }) => {
    await db.unguardedBatch([put('a')]);
    expect(await db.vector('a')).toMatch(/^RAFT:1-[\w+/]{22}$/);
  });

  it('flags the document until the next single-node put (CT-23)', async ({ db }) => {
    await db.writeGuarded('a');
    expect(flagsOf(await db.document('a'))).toContain('FromClusterTransaction');
    await db.write('a');
    expect(flagsOf(await db.document('a'))).not.toContain('FromClusterTransaction');
  });

  it('can move a document to another collection (CT-24)', async ({ db }) => {
    await db.writeGuarded('a', inCollection('Orders'), await db.write('a', inCollection('Users')));
    expect((await db.document('a'))['@metadata']['@collection']).toBe('Orders');
    expect((await db.read('/collections/stats')).Collections).toEqual({ Users: 0, Orders: 1 });
  });

  it("keeps TRXN and merges the database's vector in a later single-node write (CT-25)", async ({ db }) => {
    const guarded = await db.writeGuarded('a');
    const latest = await db.writeGuarded('b');
    await db.write('a');
    const vector = await db.write('a');
    expect(vector.split(', ')).toHaveLength(3);
    expect(entryOf(vector, 'TRXN')).toEqual(entryOf(guarded, 'TRXN'));
    expect(entryOf(vector, 'RAFT')).toEqual(entryOf(latest, 'RAFT'));
    const ids = entriesOf(vector).map((entry) => entry.id);
    expect(ids).toEqual([...ids].sort());
  });

  it("takes RAFT, but never TRXN, into the database's vector (CT-26, DOC-39)", async ({ db }) => {
    const guarded = await db.writeGuarded('a');
    await db.write('a');
    for (const vector of [await db.write('unrelated'), (await db.read('/stats')).DatabaseChangeVector]) {
      expect(entryOf(vector, 'RAFT')).toEqual(entryOf(guarded, 'RAFT'));
      expect(entryOf(vector, 'TRXN')).toBeUndefined();
    }
  });

  it('lists document results before item results, as they were sent (CT-27, CT-28, CT-29, CT-30)', async ({ db }) => {
    const loaded = await db.write('users/2');
    const old = await db.createItem('emails/old');
    const reply = await db.clusterBatch([
      deleteItem('Emails/Old', old),
      del('USERS/2', from(loaded)),
      putItem('Emails/Ann', 0),
      put('Users/1', inCollection('Users')),
      del('users/never'),
    ]);
    const { Results, TransactionIndex } = expectStatus(reply, 201);
    const stamp = {
      '@change-vector': expect.stringContaining(`,TRXN:${TransactionIndex}-`),
      '@last-modified': expect.stringMatching(TIMESTAMP),
    };
    expect(Results).toEqual([
      { Type: 'DELETE', Id: 'USERS/2', ...stamp },
      { Type: 'PUT', '@id': 'Users/1', ...stamp },
      { Type: 'DELETE', Id: 'users/never', ...stamp },
      { Type: 'CompareExchangeDELETE', Key: 'Emails/Old', Index: TransactionIndex },
      { Type: 'CompareExchangePUT', Key: 'Emails/Ann', Index: TransactionIndex },
    ]);
    expect(await db.vector('users/1')).toBe(Results[1]['@change-vector']);
    expect((await db.item('emails/ann')).Index).toBe(TransactionIndex);
  });

  it('reports every mismatch, items before guards (CT-31, CT-32, CT-33, CT-34, ERR-2)', async ({ db }) => {
    const first = guardIndexOf(await db.writeGuarded('users/1'));
    const second = await db.writeGuarded('users/2');
    await db.removeGuard('users/2');
    const taken = await db.createItem('emails/ann');
    const reply = await db.clusterBatch([
      put('users/2', {}, from(second)),
      deleteItem('emails/gone', 4),
      put('USERS/1'),
      put('users/3'),
      putItem('emails/ann', 0),
    ]);
    expectViolations(
      reply,
      itemViolation('emails/gone', 4, -1),
      itemViolation('emails/ann', 0, taken),
      guardViolation('users/2', guardIndexOf(second), -1),
      guardViolation('USERS/1', 0, first),
    );
    const type = 'Raven.Client.Exceptions.ClusterTransactionConcurrencyException';
    const words = ['Failed to execute cluster transaction', "'rvn-atomic/USERS/1' index does not match"];
    const body = expectError(reply, 409, type, ...words);
    expect(body).toMatchObject({ Id: null, ExpectedChangeVector: null, ActualChangeVector: null });
  });
};
