import { shopWith } from './support.js';

const ann = { name: "O'Neil\n", age: 1000, 'first name': 'Ann', order: 1, limit: 2, größe: 3, a: { 'b c': -1.5 } };
const users = { 'users/1': { ...ann, '@metadata': { '@expires': '2999-01-01T00:00:00Z' } }, 'users/2': { age: 2 } };

test.each([
  'FROM Users AS u WHERE u.age == 1_000 ORDER BY u.age AS LONG DESC LIMIT 5',
  'from "Users" u where u.age <> 2 AND NOT (u.age = NULL)',
  'from Users // all of them\n /* but\n only */ where age>2',
  "from Users where name = 'O''Neil\\n'",
  'from Users where name = "O\\\'Neil\\N"',
  "from Users where 'first name' = 'ann' and 'order' = 1 and limit = 2 and größe = 3",
  "from Users where a.'b c' = -1.5 and 'a.b c' < 0.0",
  "from Users where @metadata.@expires > '2998-01-01T00:00:00Z'",
  "from Users u where id(u) = 'users/1'",
])('reads %j (QRY-6)', async (text) => {
  expect(await (await shopWith(users)).ids(text)).toEqual(['users/1']);
});

test.each([
  ['', "line 1, column 1: Expected 'from', but found the end of the query"],
  ['from Users\nwhere age =\n  = 3', "line 3, column 3: Expected a value or a $parameter, but found '='"],
  ['from Users where (age = 1', "line 1, column 26: Expected ')'"],
  ["from Users where name = 'Ann", 'line 1, column 25: This string is not closed'],
  [String.raw`from Users where name = 'a\\'`, 'column 25: This string is not closed'],
  [String.raw`from Users where name = 'a\d'`, String.raw`column 27: RQL has no escape \d`],
  [String.raw`from Users where name = "\u004e"`, String.raw`column 26: RQL has no escape \u`],
  ['from Users /* x', 'line 1, column 12: This comment is not closed'],
  ['from Users select name where age = 1', 'line 1, column 24: Expected the end of the query'],
  ['from Users where order = 1', 'column 18: Expected a field (in quotes, if it is a keyword)'],
  ['from Users u where x.age = 1', "column 20: Unknown alias 'x'"],
  ['from Users where near(age, 1)', 'column 18: Unknown function near()'],
  ['from Users where startsWith(name, 1)', 'column 35: Expected the second argument of startsWith() to be a string'],
  ["from Users where regex(name, '\\\\Aa')", 'column 30: The pattern must be valid'],
  ['from Users limit -1', 'column 18: Expected a whole number'],
  ['from Users select age, name as age', "column 24: Duplicate alias 'age'"],
  ["from Users where at < now('1d1y')", 'column 27: Expected an offset'],
])('gives the position of the fault in %j (QRY-5)', async (text, message) => {
  expect(await (await shopWith()).refusal(text)).toContain(message);
});

test.each([
  ["declare function f(u) { return `'`; } from Users u select f(u)", "the 'declare' clause"],
  ['from Users u load u.boss as b select b.name', "the 'load' clause"],
  ['from Users where age > 1 filter age < 3', "the 'filter' clause"],
  ['from Users update { this.a = 1 }', "the 'update' clause"],
  ["from Users u select { a: /'/.test(u.name) }", 'JavaScript projections'],
  ['from Users select facet(age)', 'facet()'],
  ["from Users select suggest(name, 'a')", 'suggest()'],
  ['from Users select timeseries(from Rates)', 'timeseries()'],
  ["from Users select cmpxchg('a')", 'cmpxchg() in this place'],
  ['from Users where spatial.within(p, spatial.circle(1, 2, 3))', 'spatial.within()'],
  ["from Users where vector.search(name, 'a')", 'vector.search()'],
  ["from Users where lucene(name, 'a')", 'lucene()'],
  ['from Users where boost(age = 1, 2)', 'boost()'],
  ["from Users where age = cmpxchg('a').b", "a member of a function's result"],
  ['from Users where tags[0] = 1', 'a position or key in brackets'],
  ['from Users order by score()', 'score()'],
  ["from Users include counters('a')", 'counters()'],
  ['from Users include timings()', 'timings()'],
  ["from Users include 'boss(users/)'", "the include path 'boss(users/)'"],
])('refuses %j by name', async (text, feature) => {
  expect(await (await shopWith()).refusal(text)).toContain(`does not model ${feature}`);
});

test('lets conditions nest 100 deep, and chain without limit', async () => {
  const { ids, refusal } = await shopWith(users);
  const nested = (depth) => `from Users where ${'('.repeat(depth)}age = 2${')'.repeat(depth)}`;
  expect(await ids(nested(100))).toEqual(['users/2']);
  for (const text of [nested(101), nested(50_000), `from Users where ${'not '.repeat(50_000)}true`]) {
    expect(await refusal(text)).toContain('at most 100 deep');
  }
  expect(await ids(`from Users where ${'age = 1 or '.repeat(10_000)}age = 2`)).toEqual(['users/2']);
});

test('refuses request options that it cannot honour', async () => {
  const { send, query } = await shopWith();
  expect((await send('POST', '/queries?debug=entries', { Query: 'from Users' })).json.Message).toContain("'debug'");
  expect((await query('from Users', null, { ProjectionBehavior: 'FromIndex' })).json.Message).toContain("'FromIndex'");
  expect((await send('PATCH', '/queries', {})).json.Message).toContain('does not model patching by query');
});
