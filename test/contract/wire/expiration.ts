import type { Topic } from '../../support/suite.js';
import {
  EMPTY,
  expectError,
  expectStatus,
  expectViolations,
  expiring,
  FAR_AHEAD,
  from,
  guardIndexOf,
  guardViolation,
  LONG_AGO,
  put,
} from '../../support/wire.js';

/** A licence may forbid periods that a test could wait for (EXP-4), so whatever needs a sweep needs our clock. */
const TIMED = { reference: true };
const PERIOD_OF_ANY_LICENCE = 48 * 3600;

async function configure(db, body) {
  return expectStatus(await db.send('POST', '/admin/expiration/config', { body }), 200);
}

const after = (reference, milliseconds) => new Date(reference.clock.now() + milliseconds).toISOString();

export const expiration: Topic = (it) => {
  it('is configured through Raft (EXP-2)', async ({ db }) => {
    const before = await db.createItem('before');
    const { RaftCommandIndex } = await configure(db, { Disabled: false, DeleteFrequencyInSec: PERIOD_OF_ANY_LICENCE });
    expect(RaftCommandIndex).toBeGreaterThan(before);
    expect(await db.createItem('after')).toBeGreaterThan(RaftCommandIndex);
  });

  it('treats an expired document that was not swept as a live one (EXP-5)', async ({ db }) => {
    await configure(db, { Disabled: false, DeleteFrequencyInSec: PERIOD_OF_ANY_LICENCE });
    await db.write('a', { n: 1, '@metadata': { '@collection': 'Users', '@expires': LONG_AGO } });
    expect(await db.document('a')).toMatchObject({ '@metadata': { '@expires': LONG_AGO } });
    expect(await db.find('from Users where n = 1')).toEqual(['a']);
    expectError(await db.batch([put('a', {}, { ChangeVector: '' })]), 409, 'ConcurrencyException');
  });

  it('fails a batch whose @expires is no date and time, even while it is off (EXP-7, EXP-8)', async ({ db }) => {
    for (const date of ['soon', '2999-01-01', '2999-01-01T00:00:00.12345678Z', '2999-02-30T00:00:00Z']) {
      const reply = await db.batch([put('fine'), put('Users/Bad', expiring(date))]);
      expectError(reply, 500, 'System.InvalidOperationException', 'expiration date format', 'users/bad');
    }
    expect(await db.contents()).toEqual(EMPTY);
  });

  it('keeps each accepted form of @expires as it was sent (EXP-8)', async ({ db }) => {
    const endings = ['', 'Z', '.1Z', '.123Z', '.1234567', '+02:00', '.1234567-05:30'];
    const dates = [...endings.map((ending) => `2999-01-01T00:00:00${ending}`), 'Tue, 01 Jan 2999 00:00:00 GMT'];
    expectStatus(await db.batch(dates.map((date, place) => put(`a/${place}`, expiring(date)))), 201);
    expect((await db.contents()).documents.map((document) => document['@metadata']['@expires'])).toEqual(dates);
  });

  it('deletes no document until it is on in that database (EXP-1)', TIMED, async (world) => {
    const { db, passTime } = world;
    const [disabled, enabled] = [await world.createDatabase(), await world.createDatabase()];
    for (const one of [db, disabled, enabled]) await one.write('a', expiring(LONG_AGO));
    for (const one of [disabled, enabled]) await configure(one, { Disabled: false });
    await configure(disabled, { Disabled: true });
    await passTime(3_600_000);
    expect([await db.ids(), await disabled.ids(), await enabled.ids()]).toEqual([['a'], ['a'], []]);
  });

  it('waits a full period, of 60 s by default, after each change (EXP-3)', TIMED, async ({ db, passTime }) => {
    await db.write('a', expiring(LONG_AGO));
    await configure(db, { Disabled: false, DeleteFrequencyInSec: 10 });
    await passTime(9_999);
    await configure(db, { Disabled: false });
    await passTime(59_999);
    expect(await db.ids()).toEqual(['a']);
    await passTime(1);
    expect(await db.ids()).toEqual([]);
  });

  it('deletes by the current @expires, and leaves tombstones (EXP-6, EXP-8)', TIMED, async (world) => {
    const { db, reference, passTime } = world;
    await configure(db, { Disabled: false, DeleteFrequencyInSec: 10 });
    await db.batch([
      put('due', expiring(after(reference, 10_000))),
      put('due-elsewhere', expiring(after(reference, 7_210_000).replace('Z', '+02:00'))),
      put('later', expiring(after(reference, 10_001))),
      ...['extended', 'lifted'].map((id) => put(id, expiring(LONG_AGO))),
    ]);
    await db.batch([put('extended', expiring(FAR_AHEAD)), put('lifted')]);
    await passTime(10_000);
    expect(await db.ids()).toEqual(['extended', 'later', 'lifted']);
    expect((await db.read('/stats')).CountOfTombstones).toBe(2);
    await passTime(10_000);
    expect(await db.ids()).toEqual(['extended', 'lifted']);
  });

  it(
    'sweeps items by their current @expires, unasked and without a trace (CX-38, CX-39, CX-42)',
    TIMED,
    async (world) => {
      const { db, passTime } = world;
      const expired = (key) => db.createItem(key, 1, { '@expires': LONG_AGO });
      await expired('due');
      await db.putItem('extended', await expired('extended'), expiring(FAR_AHEAD, { Object: 1 }));
      await db.putItem('lifted', await expired('lifted'), { Object: 1 });
      await passTime(60_000);
      expect(await db.keys()).toEqual(['extended', 'lifted']);
      expect((await db.read('/stats/detailed')).CountOfCompareExchangeTombstones).toBe(0);
      await db.createItem('due');
    },
  );

  it('sweeps a guard whose document a single-node write has saved (AG-3, AG-4, AG-13)', TIMED, async (world) => {
    const { db, passTime } = world;
    await configure(db, { Disabled: false });
    await db.writeGuarded('a', expiring(LONG_AGO));
    const loaded = await db.write('a');
    await passTime(60_000);
    expect([await db.ids(), await db.keys()]).toEqual([['a'], []]);
    expectViolations(
      await db.clusterBatch([put('a', {}, from(loaded))]),
      guardViolation('a', guardIndexOf(loaded), -1),
    );
  });

  it('keeps for good the guard of a document that got @expires single-node (AG-4, AG-34)', TIMED, async (world) => {
    const { db, passTime } = world;
    await configure(db, { Disabled: false });
    const index = guardIndexOf(await db.writeGuarded('a'));
    await db.write('a', expiring(LONG_AGO));
    await passTime(3_600_000);
    expect(await db.ids()).toEqual([]);
    expectViolations(await db.clusterBatch([put('a')]), guardViolation('a', 0, index));
  });
};
