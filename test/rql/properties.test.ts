import fc from 'fast-check';
import { INVALID_QUERY, shopWith } from './support.js';

const word = fc.constantFrom('ann', 'Ann', 'anne', 'BOB', 'bo', "o'x", '');
const small = fc.integer({ min: -3, max: 12 });
const user = fc.record(
  { name: fc.option(word), age: fc.option(small), tags: fc.array(word, { maxLength: 3 }) },
  { requiredKeys: [], noNullPrototype: true },
);

const quote = (text) => `'${text.replaceAll("'", "''")}'`;
const lower = (text) => text?.toLowerCase();
const OPERATORS = {
  '==': (a, b) => a === b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};
const operator = fc.constantFrom(...Object.keys(OPERATORS));
const hasAge = (u) => typeof u.age === 'number';
const hasName = (u) => typeof u.name === 'string';
const hasTag = (u, tag) => (u.tags ?? []).map(lower).includes(lower(tag));
const words = fc.array(word, { minLength: 1, maxLength: 2 });

/** RQL, and the plain filter that means the same. */
const leaf = fc.oneof(
  fc.tuple(operator, small).map(([op, n]) => [`age ${op} ${n}`, (u) => hasAge(u) && OPERATORS[op](u.age, n)]),
  fc
    .tuple(operator, word)
    .map(([op, w]) => [`name ${op} ${quote(w)}`, (u) => hasName(u) && OPERATORS[op](lower(u.name), lower(w))]),
  fc.tuple(small, small).map(([a, b]) => [`age between ${a} and ${b}`, (u) => hasAge(u) && u.age >= a && u.age <= b]),
  small.map((n) => [`age != ${n}`, (u) => u.age !== n]),
  word.map((w) => [`exact(name = ${quote(w)})`, (u) => u.name === w]),
  word.map((w) => [`startsWith(name, ${quote(w)})`, (u) => hasName(u) && lower(u.name).startsWith(lower(w))]),
  words.map((list) => [`tags in (${list.map(quote)})`, (u) => list.some((w) => hasTag(u, w))]),
  words.map((list) => [`tags all in (${list.map(quote)})`, (u) => list.every((w) => hasTag(u, w))]),
  fc.constant(['name = null', (u) => u.name === null]),
  fc.constant(['exists(age)', (u) => 'age' in u]),
);
const { condition } = fc.letrec((tie) => ({
  condition: fc.oneof(
    { maxDepth: 3 },
    leaf,
    fc.tuple(tie('condition'), tie('condition')).map(([[a, f], [b, g]]) => [`(${a} or ${b})`, (u) => f(u) || g(u)]),
    fc
      .tuple(tie('condition'), tie('condition'))
      .map(([[a, f], [b, g]]) => [`(${a} and not ${b})`, (u) => f(u) && !g(u)]),
    fc
      .tuple(leaf, leaf, leaf)
      .map(([[a, f], [b, g], [c, h]]) => [`(${a} or ${b} and ${c})`, (u) => f(u) || (g(u) && h(u))]),
  ),
}));

test('generated queries agree with a plain filter, sort and slice', async () => {
  const page = fc.tuple(fc.nat(2), fc.nat(9));
  const property = fc.asyncProperty(
    fc.array(user, { minLength: 4, maxLength: 9 }),
    condition,
    fc.boolean(),
    page,
    async (users, [text, matches], descending, [skip, take]) => {
      const { query } = await shopWith(Object.fromEntries(users.map((u, i) => [`users/${i}`, u]).reverse()));
      const rank = (u) => (u.age ?? -99) * (descending ? -1 : 1);
      const expected = users
        .map((u, i) => ({ ...u, id: `users/${i}` }))
        .filter(matches)
        .sort((a, b) => rank(a) - rank(b));
      const { json } = await query(
        `from Users where ${text} order by age as long ${descending ? 'desc' : ''} limit ${skip}, ${take}`,
      );
      expect(json.TotalResults).toBe(expected.length);
      expect(json.Results.map((row) => row['@metadata']['@id'])).toEqual(
        expected.slice(skip, skip + take).map(({ id }) => id),
      );
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 250 });
});

const SAMPLES = [
  "from Users as u where ( u.name = $s or exact ( u.age in ( $list , 1 ) ) ) and not search ( name , 'a*' , and ) limit 1 , 5",
  "from Users where age between 1 and 9 and regex ( name , 'a' ) order by age as long desc , random ( ) include name , cmpxchg ( name )",
  'from Users group by tags [] , age where count ( ) > 0 order by n select key ( ) , sum ( age ) as n offset 0',
  "from @all_docs where id ( ) = cmpxchg ( $s ) or at < now ( '-1d' ) select distinct name , @metadata . @id as i , $s as s",
].map((sample) => sample.split(' '));
const PIECES = [
  ...SAMPLES.flat(),
  ..."' \" \\ /* // { [ * '' '(' '[]' '.' 1e999 -0 5.0 99999999999999999999 null true $object $null $none __proto__ constructor".split(
    ' ',
  ),
  "'999999999y'",
];
const piece = fc.constantFrom(...PIECES);
const damaged = fc
  .tuple(
    fc.constantFrom(...SAMPLES),
    fc.array(fc.tuple(fc.nat(40), fc.nat(1), fc.array(piece, { maxLength: 1 })), { maxLength: 2 }),
  )
  .map(([sample, edits]) => {
    const tokens = [...sample];
    for (const [place, removed, added] of edits) tokens.splice(place, removed, ...added);
    return tokens.join(' ');
  });
const anyText = fc.oneof(
  { arbitrary: damaged, weight: 6 },
  fc.array(piece).map((pieces) => `from Users ${pieces.join(' ')}`),
  fc.string().map((text) => `from Users where ${text}`),
  fc.string({ unit: 'binary' }),
);

test('any text ends in a result or an InvalidQueryException (QRY-5)', async () => {
  const { query } = await shopWith({
    'users/1': { name: 'ann', age: 3, tags: ['a', ['b'], null] },
    'users/2': { name: { a: 1 } },
  });
  const outcomes = new Set();
  const property = fc.asyncProperty(anyText, async (text) => {
    const { json } = await query(text, { s: 'ann', list: [1, [2]], object: { a: 1 }, null: null });
    const outcome = Array.isArray(json.Results) ? 'result' : json.Type === INVALID_QUERY ? 'invalid' : json.Error;
    outcomes.add(outcome);
    expect(['result', 'invalid']).toContain(outcome);
  });
  await fc.assert(property, { seed: 3, numRuns: 2000 });
  expect(outcomes.size).toBe(2);
});
