import fc from 'fast-check';
import { jsonEquals, stringifyJson } from '../../src/wire/json.js';
import { lowerKey, utf8Length } from '../../src/wire/keys.js';
import { losesSomething, parseJson } from '../../src/wire/parse-json.js';
import { formatTimeSpan, parseTimeSpan } from '../../src/wire/time-span.js';

const number = fc.stringMatching(/^-?(0|[1-9]\d{0,22})(\.\d{1,22})?([eE][+-]?\d{1,3})?$/);
const key = fc.oneof(fc.string(), fc.nat(20).map(String), fc.constantFrom('__proto__', 'toJSON', 'constructor'));
const { text: jsonText } = fc.letrec((tie) => ({
  text: fc.oneof(
    { maxDepth: 3 },
    number,
    fc.json({ maxDepth: 0 }),
    fc.array(tie('text'), { maxLength: 4 }).map((items) => `[${items.join(',')}]`),
    fc
      .uniqueArray(fc.tuple(key, tie('text')), { selector: ([name]) => name, maxLength: 4 })
      .map((members) => `{${members.map(([name, value]) => `${JSON.stringify(name)}:${value}`).join(',')}}`),
  ),
}));

describe('exact JSON', () => {
  it('writes any text back with the same digits and key order', () => {
    fc.assert(
      fc.property(jsonText, (text) => expect(stringifyJson(parseJson(text))).toBe(text)),
      { seed: 1, numRuns: 2000 },
    );
  });

  it('leaves ordinary documents, dates and change vectors to the native parser', () => {
    const text =
      '{"at":"2025-03-01T10:00:00.1230000Z","local":"10:00:00.10","v":"RAFT:1-ab,TRXN:20-e","n":[4.25,-0.5,100]}';
    expect(losesSomething(text)).toBe(false);
  });

  it('reads text with millions of digits in a row', () => {
    const digits = '1'.repeat(12_000_000);
    for (const text of [`{"a":"x${digits} "}`, `{"x${digits}":1}`]) {
      expect(stringifyJson(parseJson(text)) === text).toBe(true);
    }
  });

  it('reads past white space and escapes', () => {
    const text = ' {\r\n "b\\"" : [ 1.50 , true,null ] ,\t"\\u0031" : -0 } ';
    expect(stringifyJson(parseJson(text))).toBe('{"b\\"":[1.50,true,null],"1":-0}');
  });

  it.each([
    ['1.0', '1', true],
    ['1e3', '1000', true],
    ['0.0', '-0', true],
    ['9007199254740993', '9007199254740992', false],
    ['1.0', '"1"', false],
    ['{"a":1,"b":2}', '{"b":2,"a":1}', true],
    ['{"a":null}', '{"b":null}', false],
  ])('compares %s with %s by value', (left, right, equal) => {
    expect(jsonEquals(parseJson(left), parseJson(right))).toBe(equal);
  });
});

describe('keys', () => {
  it('lowers one UTF-16 unit at a time (ID-1)', () => {
    expect(['Users/Ann', 'ΟΔΟΣ', 'İ', '𐐀'].map(lowerKey)).toEqual(['users/ann', 'οδοσ', 'İ', '𐐀']);
  });

  it('counts UTF-8 bytes', () => {
    expect(utf8Length('aé€😀')).toBe(10);
  });
});

describe('time spans (NET-22)', () => {
  it.each([
    [15_000, '00:00:15'],
    [90_061_005, '1.01:01:01.005'],
  ])('writes and reads %d ms as %s', (milliseconds, text) => {
    expect(formatTimeSpan(milliseconds)).toBe(text);
    expect(parseTimeSpan(text)).toBeCloseTo(milliseconds);
  });
});
