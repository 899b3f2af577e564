import { countLineEnds, TextError } from './decode-text.js';

const MOST_LEVELS = 512;
const SPACE = /[ \t\r\n]*/y;
/** Files that were joined bring their byte-order marks along. */
const BETWEEN_VALUES = /[ \t\r\n\uFEFF]*/y;
const SCALAR = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
// eslint-disable-next-line no-control-regex -- JSON forbids exactly these in a string.
const PLAIN_TEXT = /[^"\\\u0000-\u001f]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

interface JsonText {
  json: string;
  /** Where it starts, from 1. */
  line: number;
}

/**
 * Finds the values of a JSON or JSON Lines text. `JSON.parse` could not do this: it often does not say where a fault is,
 * and silently drops a repeated key.
 */
export function splitJson(text: string): JsonText[] {
  return new Scanner(text).values();
}

class Scanner {
  private position = 0;
  private start = 0;
  private line = 1;

  constructor(private readonly text: string) {}

  values(): JsonText[] {
    const values: JsonText[] = [];
    for (this.skip(BETWEEN_VALUES); this.position < this.text.length; this.skip(BETWEEN_VALUES)) {
      this.line += countLineEnds(this.text.slice(this.start, this.position));
      this.start = this.position;
      this.value(1);
      values.push({ json: this.text.slice(this.start, this.position), line: this.line });
    }
    return values;
  }

  private value(level: number): void {
    if (level > MOST_LEVELS) this.fail(`the JSON is nested more than ${MOST_LEVELS} levels deep`);
    if (this.take('[')) {
      this.list(']', () => this.value(level + 1));
    } else if (this.take('{')) {
      const keys = new Set<string>();
      this.list('}', () => this.member(keys, level));
    } else if (this.text[this.position] === '"') {
      this.string();
    } else if (!this.skip(SCALAR)) {
      this.expected('a value');
    }
  }

  private list(closer: string, readItem: () => void): void {
    if (this.take(closer)) return;
    do readItem();
    while (this.take(','));
    if (!this.take(closer)) this.expected(`',' or '${closer}'`);
  }

  private member(keys: Set<string>, level: number): void {
    this.skip(SPACE);
    const start = this.position;
    if (this.text[start] !== '"') this.expected('a key in double quotes');
    this.string();
    const spelling = this.text.slice(start, this.position);
    const key = spelling.includes('\\') ? (JSON.parse(spelling) as string) : spelling.slice(1, -1);
    if (keys.has(key)) this.fail(`the key ${spelling} is in this object twice. Keep one`, start);
    keys.add(key);
    if (!this.take(':')) this.expected("':'");
    this.value(level + 1);
  }

  private string(): void {
    this.position++;
    do this.skip(PLAIN_TEXT);
    while (this.skip(ESCAPE));
    if (this.text[this.position] === '\\') this.fail('this is no escape of JSON. Write a backslash as \\\\');
    if (this.text[this.position] !== '"') this.expected('the closing quote of a string');
    this.position++;
  }

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.position;
    const matches = pattern.test(this.text);
    if (matches) this.position = pattern.lastIndex;
    return matches;
  }

  private take(character: string): boolean {
    this.skip(SPACE);
    const matches = this.text[this.position] === character;
    if (matches) this.position++;
    return matches;
  }

  private expected(wanted: string): never {
    // A line of JSON Lines that was cut short shows only on the next one.
    const spansLines = this.start > 0 && countLineEnds(this.text.slice(this.start, this.position)) > 0;
    const origin = spansLines ? `, in the value that starts on line ${this.line}` : '';
    this.fail(`expected ${wanted}, but found ${this.found()}${origin}`);
  }

  private found(): string {
    const point = this.text.codePointAt(this.position);
    if (point === undefined) return 'the end of the file';
    if (point === 0x0a || point === 0x0d) return 'the end of the line';
    if (/^\/[/*]/.test(this.text.slice(this.position, this.position + 2)))
      return 'a comment, which JSON does not allow';
    const character = String.fromCodePoint(point);
    return /[\p{C}\p{Z}]/u.test(character)
      ? `U+${point.toString(16).toUpperCase().padStart(4, '0')}`
      : `'${character}'`;
  }

  private fail(problem: string, position = this.position): never {
    throw new TextError(problem, this.text.slice(0, position));
  }
}
