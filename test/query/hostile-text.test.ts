import fc from 'fast-check';
import { InvalidArgumentException } from 'ravenkit';
import { setUp } from '../session/support.js';

const PIECES = [
  ...`'"\\\`$(),;=[]{}*-/@ \n\t\0\u2028é😀a1_`,
  ...['//', '/*', "\\'", "''", ' or true', 'not', 'Select', 'limit', 'null', '$p0', '"]=1;this["', 'id()x'],
];
const text = fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 5 }).map((pieces) => pieces.join(''));
// Brackets at the end are path syntax, and a closing backslash is refused.
const name = text.filter((one) => one.trim() && !/(\[\d*\]|\\)$/.test(one));
const SETTINGS = { seed: 3, numRuns: 150 };

test('any field name, collection and value stays text in a query', async () => {
  await fc.assert(
    fc.asyncProperty(name, name, name, text, async (collection, outer, inner, value) => {
      const session = setUp().open();
      collection = `C${collection}`;
      await session.store({ [outer]: { [inner]: value } }, 'hit', { collection });
      await session.store({ [outer]: { [inner]: 'other' } }, 'miss', { collection });
      await session.saveChanges();

      const path = `${outer}.${inner}`;
      const query = () => session.query({ collection }).whereEquals(path, value, true).orderBy(path);
      expect((await query().all()).map(({ id }) => id)).toEqual(['hit']);
      expect(await query().selectFields(['id', path]).all()).toEqual([{ id: 'hit', [path]: value }]);
      expect(query().getIndexQuery().queryParameters).toEqual({ p0: value });
    }),
    SETTINGS,
  );
});

test('any path and value stays text in a patch', async () => {
  await fc.assert(
    fc.asyncProperty(name, name, text, async (outer, inner, value) => {
      const { open } = setUp();
      const session = open();
      await session.store({ [outer]: {} }, 'one', { collection: 'Things' });
      await session.saveChanges();
      session.advanced.patch('one', `${outer}.${inner}`, value);
      await session.saveChanges();
      expect(await open().load('one')).toEqual({ id: 'one', [outer]: { [inner]: value } });
    }),
    SETTINGS,
  );
});

test('includes, aliases and seeds are quoted', () => {
  const query = setUp().open().query({ collection: 'A' }).randomOrdering("s')").include("x',y").include('order');
  query.include((builder) => builder.includeCompareExchangeValue("k')"));
  query.groupBy('a b').selectKey('a b', "c' d").selectCount('limit');
  expect(String(query)).toBe(
    String.raw`from 'A' group by 'a b' order by random('s\')') select 'a b' as 'c\' d', count() as 'limit' ` +
      String.raw`include 'x\',y','order',cmpxchg('k\')')`,
  );
});

test('a name that ends in a backslash is refused, since RavenDB would not see its closing quote', () => {
  expect(() => setUp().open().query({}).whereEquals('a\\', 1)).toThrow(InvalidArgumentException);
});

test('long runs of brackets and slashes stay as they are', () => {
  const session = setUp().open();
  const name = `${'[]'.repeat(200_000)}x`;
  expect(session.query({}).whereExists(`${name}[]`).toString().endsWith(`exists('${name}'[])`)).toBe(true);
  const rql = `${'//'.repeat(200_000)}\nfrom Users`;
  expect(session.advanced.rawQuery(rql).toString() === rql).toBe(true);
});
