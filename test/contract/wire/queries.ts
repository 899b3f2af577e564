/** The rules that were inferred or read from old source, which a real server is most likely to contradict. */
import type { Topic } from '../../support/suite.js';
import { contentOf, expectError, expectStatus, inCollection, put } from '../../support/wire.js';

const INVALID = 'Raven.Client.Exceptions.InvalidQueryException';

/** Stores a user for each entry, with the value in the field `f`. */
async function seed(db, values) {
  const commands = Object.entries(values).map(([id, f]) => put(id, inCollection('Users', { f })));
  expectStatus(await db.batch(commands), 201);
}

/** Compares all conditions at once, so that a failure shows every one that differs. */
async function expectMatches(db, expected) {
  const found = {};
  for (const condition in expected) found[condition] = (await db.find(`from Users where ${condition}`)).sort();
  expect(found).toEqual(expected);
}

export const queries: Topic = (it) => {
  it('counts before paging, and answers 304 until a write (QRY-1 to QRY-4)', async ({ db }) => {
    await seed(db, { a: 1, b: 1, c: 2 });
    const body = {
      Query: 'from Users where f = $f limit 0, 0',
      QueryParameters: { f: 1 },
      WaitForNonStaleResults: true,
    };
    const first = await db.send('POST', '/queries', { body });
    expect(expectStatus(first, 200)).toMatchObject({ TotalResults: 2, Results: [], Includes: {}, IsStale: false });
    expect(first.json.IndexName).toBe('Auto/Users/Byf');
    const etag = first.headers.get('etag');
    expect(etag).toBe(/"ResultEtag":\s*(-?\d+)/.exec(first.text)[1]);
    const again = () => db.send('POST', '/queries', { body, headers: { 'If-None-Match': etag } });
    expectStatus(await again(), 304);
    await seed(db, { c: 1 });
    expect(expectStatus(await again(), 200).TotalResults).toBe(3);
  });

  it('tells an unknown collection, an unknown index and a faulty query apart (QRY-5, QRY-15)', async ({ db }) => {
    await seed(db, { a: 1 });
    expect(await db.find('from Nobody where f = 1')).toEqual([]);
    expect(await db.query("from index 'Nothing'")).toMatchObject({ status: 404, text: '' });
    expectError(await db.query('from Users where f = $absent', { f: 1 }), 500, INVALID, 'absent');
    expectError(await db.query('from Users where f in ($list)', { list: [1, 2.5] }), 500, INVALID);
    expectError(await db.query("from Users where f between 1 and 'z'"), 500, INVALID);
    expectError(await db.query('from Users where'), 500, INVALID);
  });

  it('keeps a dotted path as one key of a projection (QRY-7)', async ({ db }) => {
    await seed(db, { a: { g: 1, h: 2 } });
    const [row] = await db.rows('from Users select f.g, f.h as h, absent');
    expect(contentOf(row)).toEqual({ 'f.g': 1, h: 2, absent: null });
    expect(row['@metadata']['@projection']).toBe(true);
  });

  it('reads a collection in write order, and listed ids in id order (QRY-9)', async ({ db }) => {
    await seed(db, { b: 1, c: 1, a: 1 });
    await seed(db, { c: 2 });
    expect(await db.find('from Users')).toEqual(['b', 'a', 'c']);
    expect(await db.find("from Users where id() in ('c', 'a', 'b')")).toEqual(['a', 'b', 'c']);
  });

  it('ignores the case of values, but not of fields (QRY-10, QRY-17)', async ({ db }) => {
    await seed(db, { ann: 'Ann', bea: 'bea', cy: 'CY' });
    await expectMatches(db, {
      "f in ('ANN', 'cy')": ['ann', 'cy'],
      "f between 'ANN' and 'BEA'": ['ann', 'bea'],
      "f between '*' and 'B'": ['ann'],
      "f between 'B' and 'NULL'": ['bea', 'cy'],
      "startsWith(f, 'B') or endsWith(f, 'y')": ['bea', 'cy'],
      "exact(f = 'ann') or exact(f = 'CY')": ['cy'],
      "F = 'Ann'": [],
    });
  });

  it('keeps null, empty and missing apart (QRY-11, QRY-12, QRY-19)', async ({ db }) => {
    await seed(db, { empty: '', missing: undefined, null: null });
    await expectMatches(db, {
      'f = null': ['null'],
      "f = ''": ['empty'],
      'exists(f)': ['empty', 'null'],
      'f != null': ['empty', 'missing'],
      "f = cmpxchg('absent')": ['null'],
    });
  });

  it("lets the operand's type pick the comparison (QRY-13 to QRY-15)", async ({ db }) => {
    await seed(db, { fraction: 5.7, number: 5, text: '5', yes: true });
    await expectMatches(db, {
      'f = 5': ['fraction', 'number'],
      'f > 5': [],
      'f > 5.0': ['fraction'],
      "f = '5'": ['number', 'text'],
      'f in (5)': ['number', 'text'],
      "f = 'true'": ['yes'],
    });
  });

  it('judges each condition on an array alone (QRY-16)', async ({ db }) => {
    await seed(db, { both: [{ g: 1 }, { h: 2 }], one: [{ g: 1 }] });
    await expectMatches(db, { 'f[].g = 1 and f[].h = 2': ['both'] });
  });

  it('compares dates as instants, however they are written', async ({ db }) => {
    await seed(db, { long: '2025-03-01T10:00:00.0000000Z', short: '2025-03-01T10:00:00.000Z' });
    await expectMatches(db, { "f = '2025-03-01T10:00:00.0000000Z'": ['long', 'short'] });
  });

  it('sorts as text unless told otherwise, with a missing value first (QRY-18)', async ({ db }) => {
    await seed(db, { nine: 9, none: undefined, ten: 10 });
    expect(await db.find('from Users order by f')).toEqual(['none', 'ten', 'nine']);
    expect(await db.find('from Users order by f as long')).toEqual(['none', 'nine', 'ten']);
  });

  it('gives the position of a fault, and limits nesting', { reference: true }, async ({ db }) => {
    expect(expectError(await db.query('from Users\nwhere f = = 1'), 500, INVALID).Message).toMatch(
      /line 2, column 11/i,
    );
    expectError(await db.query(`from Users where ${'('.repeat(5000)}f = 1${')'.repeat(5000)}`), 500, INVALID, '100');
  });

  it('refuses by name the RQL that it does not model', { reference: true }, async ({ db }) => {
    const refused = {
      load: 'from Users u load u.f as boss select boss.f',
      filter: 'from Users filter f = 1',
      declare: 'declare function g(u) { return u } from Users u select g(u)',
      boost: 'from Users where boost(f = 1, 2)',
      score: 'from Users order by score()',
      counters: "from Users include counters('likes')",
    };
    for (const [name, text] of Object.entries(refused)) expectError(await db.query(text), 500, INVALID, name);
  });
};
