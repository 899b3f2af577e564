import type { Topic } from '../../support/suite.js';
import { del, expectError, expectStatus, idOf, inCollection, put } from '../../support/wire.js';

const DEFINITION = { Name: 'Users/ByName', Maps: ['from user in docs.Users select new { user.name }'] };
const ANNS = "from Users where name = 'Ann'";

const user = (id, name) => put(id, inCollection('Users', { name }));

async function define(db) {
  return expectStatus(await db.send('PUT', '/admin/indexes', { body: { Indexes: [DEFINITION] } }), 201);
}

async function answerOf(db, text, options = {}) {
  const { Results, IsStale } = expectStatus(await db.query(text, null, options), 200);
  return { ids: Results.map(idOf).sort(), IsStale };
}

export const indexes: Topic = (it) => {
  it('accepts, lists and deletes a definition', async ({ db }) => {
    expect((await define(db)).Results).toMatchObject([{ Index: DEFINITION.Name }]);
    expect((await db.read('/indexes')).Results).toMatchObject([DEFINITION]);
    expect((await db.read('/stats')).CountOfIndexes).toBe(1);
    expectStatus(await db.send('DELETE', `/indexes?name=${DEFINITION.Name}`), 204);
    expect((await db.read('/indexes?namesOnly=true')).Results).toEqual([]);
  });

  it('refuses a query on a definition by name', { reference: true }, async ({ db }) => {
    await define(db);
    expectError(await db.query(`from index '${DEFINITION.Name}'`), 500, 'InvalidQueryException', DEFINITION.Name);
  });

  it('answers from a held index by what it saw, and from storage by what is there (QRY-8)', async ({ db }) => {
    await db.batch([user('u/deleted', 'Ann'), user('u/renamed', 'Ann')]);
    await db.holdIndexes(ANNS);
    await db.batch([del('u/deleted'), user('u/renamed', 'Bea'), user('u/new', 'Ann')]);
    expect(await answerOf(db, ANNS)).toEqual({ ids: ['u/renamed'], IsStale: true });
    for (const filter of ['', "where id() in ('u/new', 'u/renamed')", "where startsWith(id(), 'u/')"]) {
      expect(await answerOf(db, `from Users ${filter}`)).toEqual({ ids: ['u/new', 'u/renamed'], IsStale: false });
    }
    await db.releaseIndexes();
    expect(await db.find(ANNS)).toEqual(['u/new']);
  });

  it('answers with a stale result when a wait for the index runs out (QRY-1)', async ({ db }) => {
    await db.holdIndexes(ANNS);
    await db.batch([user('u/new', 'Ann')]);
    const wait = { WaitForNonStaleResults: true, WaitForNonStaleResultsTimeout: '00:00:00.0200000' };
    expect(await answerOf(db, ANNS, wait)).toEqual({ ids: [], IsStale: true });
  });
};
