import fc from 'fast-check';
import { fieldWith, shopWith } from './support.js';

test('regex() finds what JavaScript finds', async () => {
  const texts = ['', 'a', 'B', 'ab', 'ba', 'aab', 'abab', 'a b', 'b1a', 'aaa', 'a😀b'];
  const find = await fieldWith(...texts);
  const repeat = fc.constantFrom('', '', '*', '+', '?', '*?', '{2}', '{0,2}', '{2,}');
  const { pattern } = fc.letrec<Record<string, string>>((tie) => ({
    pattern: fc.array(tie('piece'), { maxLength: 3 }).map((pieces) => pieces.join('')),
    piece: fc.oneof(
      { maxDepth: 3 },
      fc.tuple(fc.constantFrom('a', 'b', '.', '[^a]', '[\\d)]', '\\w', '\\x41'), repeat).map((parts) => parts.join('')),
      fc.constantFrom('^', '$', '|', '\\b'),
      fc.tuple(fc.constantFrom('(', '(?:'), tie('pattern'), fc.constant(')'), repeat).map((parts) => parts.join('')),
      fc.tuple(fc.constantFrom('(?=', '(?!', '(?<=', '(?<!'), tie('pattern')).map((parts) => `${parts.join('')})`),
    ),
  }));
  await fc.assert(
    fc.asyncProperty(pattern, async (p) => {
      // Starting at whole characters only, which V8 does not see to for an empty match.
      const native = new RegExp(`^[^]*?(?:${p})`, 'iu');
      expect(await find('where regex(f, $p)', { p })).toEqual(texts.filter((text) => native.test(text)));
    }),
    { seed: 6, numRuns: 400 },
  );
});

test.each(['^\\w+$', '^[\\w-]+$', '\\bö', '^\\W*öl'])('%j takes a letter of any alphabet, as in .NET', async (p) => {
  expect(await (await fieldWith('Öl', 'höl!'))('where regex(f, $p)', { p })).toEqual(['Öl']);
});

test.each(['^(a+)+$', '^(a|a)*$', `${'a*'.repeat(20)}b`])('%j ends on text that defeats backtracking', async (p) => {
  expect(await (await fieldWith(`${'a'.repeat(200)}!`))('where regex(f, $p)', { p })).toEqual([]);
});

test.each([
  ['(a?){99999999999}', 'too many steps'],
  ['(a)\\1', 'does not model backreferences'],
  [`${'('.repeat(101)}${')'.repeat(101)}`, 'nested over 100 deep'],
])('regex() refuses what it cannot finish, case %#', async (p, cause) => {
  const { refusal } = await shopWith({ 'things/1': { f: 'aa' } });
  expect(await refusal('from Things where regex(f, $p)', { p })).toContain(cause);
});
