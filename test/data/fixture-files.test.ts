import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { loadFixtures } from 'ravenkit/mocks/node';
import { splitJson } from '../../mocks/files/split-json.js';
import { idsIn, scratchDirectory, shop, wire } from './support.js';

const scratch = scratchDirectory();

function file(name: string, content: string | Buffer) {
  writeFileSync(scratch(name), content);
  return scratch(name);
}

const LINES = ['{"id":"users/zoë","name":"😀\uFFFD","2":1.50,"1":9007199254740993}', '{"id":"users/bob"}'];
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

describe.each([
  ['JSON', `[\n  ${LINES.join(',\n  ')}\n]\n`],
  ['JSON Lines', `${LINES.join('\n')}\n`],
])('%s loads the same', (_, text) => {
  test.each([
    ['as it is', text],
    ['with a byte-order mark', `\uFEFF${text}`],
    ['with CRLF and blank lines', `\n${text}`.replaceAll('\n', '\r\n \r\n')],
    ['without a final newline', text.trim()],
    ['in UTF-16 LE', utf16(text)],
    ['in UTF-16 LE with a mark', utf16(`\uFEFF${text}`)],
    ['in UTF-16 BE', utf16(text).swap16()],
    ['in UTF-16 BE with a mark', utf16(`\uFEFF${text}`).swap16()],
  ])('%s', async (_, content) => {
    const server = shop();
    loadFixtures(server, file('users', content));
    expect(idsIn(server)).toEqual(['users/bob', 'users/zoë']);
    const { body } = await wire(server)('GET', '/docs?id=users/zoë');
    expect(body).toContain('{"name":"😀\uFFFD","2":1.50,"1":9007199254740993,"@metadata":{"@collection":"Users"');
  });
});

test('takes URLs, options, and files that were joined with their marks', () => {
  const server = shop();
  const joined = file('a b.jsonl', '\uFEFF{"id":"users/a"}\n\uFEFF{"@compareExchange":{"k":1}}');
  loadFixtures(server, [pathToFileURL(joined)], { database: 'crm', guards: true });
  expect(server.database('crm').compareExchangeItems()).toMatchObject([{ key: 'k' }, { key: 'rvn-atomic/users/a' }]);
});

test.each([
  [", line 3, column 1: expected a value, but found ']'", '[\r\n{"id":"users/a"},\r\n]'],
  [", line 3, column 1: expected ',' or '}', but found '{', in the value that starts on line 2", '[]\n{"a":1\n{}'],
  [', line 1, column 8: expected the closing quote of a string, but found the end of the file', '{"a":"b'],
  [', line 1, column 2: expected a value, but found a comment', '\uFEFF[// none\n]'],
  [', line 1, column 13: the key "Users" is in this object twice', '{"Users":[],"Users":[]}'],
  [', line 1, column 5: this is no escape of JSON', '["C:\\data"]'],
  [', line 1, column 513: the JSON is nested more than 512', '['.repeat(100_000)],
  [', line 2, column 4: the byte 0xEB is not valid UTF-8', Buffer.from('[\n"Zoë"]', 'latin1')],
  [', line 1, column 3: the byte 0xEF is not valid UTF-8', Buffer.from('["\xef\xbf', 'latin1')],
  [', line 1, column 3: the UTF-16 text has half a character', utf16('["\ud83d"]')],
  [', line 1, column 2: the UTF-16 text has half a character', utf16('[]').subarray(0, 3)],
  [': it is UTF-32', Buffer.from('fffe00005b0000005d000000', 'hex')],
  [': it is compressed', gzipSync('[]')],
  [': it is empty', '\n'],
  [', line 3: it has two ids', '{"id":"users/a"}\n\n{"id":"users/b","@metadata":{"@id":"c"}}'],
  [', document 2 of Users: it has no id', '{"Users":[{"id":"a"},{}]}'],
  [", document 1: 'users/good' was already given in ", '[{"id":"users/good"}]'],
])('a bad file loads nothing from any file, and is named with "%s"', (words, content) => {
  const server = shop();
  const files = [file('good.json', '[{"id":"users/good"}]'), file('bad.json', content)];
  expect(() => loadFixtures(server, files)).toThrow(`Cannot seed ${files[1]}${words}`);
  expect(idsIn(server)).toEqual([]);
});

test('a missing file is named', () => {
  expect(() => loadFixtures(shop(), scratch('none'))).toThrow(`Cannot read ${scratch('none')}: there is no such file`);
});

test('the scanner takes as one value exactly what JSON.parse takes, repeated keys aside', () => {
  const verdict = (check) => {
    try {
      return check();
    } catch (error) {
      return /twice/.test(error.message) ? 'repeated key' : false;
    }
  };
  const edit = fc.tuple(fc.nat(), fc.nat(1), fc.constantFrom('', ...'"\\,:[]{}0-.e \n\tu'));
  fc.assert(
    fc.property(fc.json({ maxDepth: 2 }), edit, (json, [at, removed, added]) => {
      const text = json.slice(0, at % json.length) + added + json.slice((at % json.length) + removed);
      const ours = verdict(() => splitJson(text).length === 1);
      fc.pre(ours !== 'repeated key');
      expect(ours).toBe(verdict(() => JSON.parse(text) !== undefined));
    }),
    { seed: 1, numRuns: 2000 },
  );
});
