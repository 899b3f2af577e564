import { notModelled, type ServerError } from '../engine/errors.js';
import { invalidQuery } from './errors.js';

export interface Token {
  kind: 'word' | 'string' | 'number' | 'parameter' | 'symbol' | 'end';
  /** Without the quotes and escapes of a string, or the `$` of a parameter. */
  text: string;
  start: number;
  end: number;
}

const SPACE_OR_LINE_COMMENT = /\s+|\/\/.*/y;
const PATTERNS = [
  ['word', /[\p{L}_@][\p{L}\p{M}\p{N}_@-]*/uy],
  ['number', /-?\d[\d_]*(?:\.\d+)?(?:e[+-]?\d+)?/iy],
  ['parameter', /\$[\p{L}\p{N}_]+/uy],
  ['symbol', /[<>=!]=|<>|\[\]|[^]/uy],
] as const;
const ESCAPES: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', "'": "'", '"': '"', '\\': '\\' };
const LONGEST_EXCERPT = 40;

/** Reads tokens on demand, so that JavaScript in a query is refused by name before it can fail as RQL. */
export class Scanner {
  private readonly ahead: Token[] = [];
  private position = 0;

  constructor(private readonly source: string) {}

  peek(distance = 0): Token {
    while (this.ahead.length <= distance) this.ahead.push(this.scan());
    return this.ahead[distance] as Token;
  }

  next(): Token {
    return this.ahead.shift() ?? this.scan();
  }

  /** Whether these keywords or symbols come next. Give keywords in lower case. */
  sees(...texts: string[]): boolean {
    return texts.every((wanted, distance) => {
      const { kind, text } = this.peek(distance);
      return (kind === 'word' || kind === 'symbol') && text.toLowerCase() === wanted;
    });
  }

  accept(...texts: string[]): boolean {
    const seen = this.sees(...texts);
    if (seen) this.ahead.splice(0, texts.length);
    return seen;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.expected(`'${text}'`);
  }

  /** One or more items with commas between them. */
  list<T>(readItem: () => T): T[] {
    const items = [readItem()];
    while (this.accept(',')) items.push(readItem());
    return items;
  }

  expected(what: string, token = this.peek()): ServerError {
    const excerpt = this.source.slice(token.start, Math.min(token.end, token.start + LONGEST_EXCERPT));
    const found = token.kind === 'end' ? 'the end of the query' : token.kind === 'string' ? excerpt : `'${excerpt}'`;
    return this.error(`Expected ${what}, but found ${found}.`, token);
  }

  unmodelled(feature: string, token = this.peek()): ServerError {
    return this.error(notModelled(feature).message, token);
  }

  error(message: string, { start }: { start: number }): ServerError {
    const lines = this.source.slice(0, start).split('\n');
    return invalidQuery(`Query line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}: ${message}`);
  }

  private scan(): Token {
    this.skipSpace();
    const start = this.position;
    const first = this.source.charAt(start);
    if (first === "'" || first === '"') return { kind: 'string', text: this.string(first), start, end: this.position };
    for (const [kind, pattern] of PATTERNS) {
      const text = this.match(pattern);
      if (text) return { kind, text: kind === 'parameter' ? text.slice(1) : text, start, end: this.position };
    }
    return { kind: 'end', text: '', start, end: start };
  }

  private match(pattern: RegExp): string {
    pattern.lastIndex = this.position;
    const [text = ''] = pattern.exec(this.source) ?? [];
    this.position += text.length;
    return text;
  }

  private skipSpace(): void {
    for (;;) {
      if (this.match(SPACE_OR_LINE_COMMENT)) continue;
      if (!this.source.startsWith('/*', this.position)) return;
      const end = this.source.indexOf('*/', this.position + 2);
      if (end < 0) throw this.error('This comment is not closed. End it with */.', { start: this.position });
      this.position = end + 2;
    }
  }

  /** As in RavenDB, the end is found first, and a quote after any backslash is not the end. */
  private string(quote: string): string {
    const { source, position: start } = this;
    for (let place = start + 1; place < source.length; place++) {
      const character = source[place];
      if ((character === quote || character === '\\') && source[place + 1] === quote) place++;
      else if (character === quote) {
        this.position = place + 1;
        return this.unescape(source.slice(start + 1, place), quote, start + 1);
      }
    }
    const hint = source.includes(`\\${quote}`, start) ? ' Pass text that ends in a backslash as a $parameter.' : '';
    throw this.error(`This string is not closed. End it with ${quote}.${hint}`, { start });
  }

  private unescape(text: string, quote: string, start: number): string {
    return text.replace(quote === "'" ? /[\\']([^]?)/g : /[\\"]([^]?)/g, (pair, next: string, offset: number) => {
      const character = pair.startsWith(quote) ? next : ESCAPES[next.toLowerCase()];
      if (character !== undefined) return character;
      const message = `RQL has no escape ${pair}. Double the backslash, or pass the text as a $parameter.`;
      throw this.error(message, { start: start + offset });
    });
  }
}
