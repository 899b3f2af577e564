import { ExactNumber, objectFrom, type JsonValue } from './json.js';

// JavaScript writes a number back as it was unless it is -0, is long or tiny, has an exponent or ends in a zero decimal.
// Both patterns find the rare end first and then look back, which is quicker. They may also match inside a string. That
// only costs time, but it must not happen for dates.
const RISKY_NUMBER = /\d[\s,}\]](?<=[:,[\s](-0|-?(?:[\d.]{16,}|0\.0{6}\d+|[\d.]+[eE][+-]?\d+|\d+\.\d*0))[^])/g;
const INTEGER_KEY = /\d"\s*:(?<="(?:\d|\\u003\d)+"\s*:)/;

const NUMBER = /[\d.eE+-]+/y;

/**
 * `JSON.parse` that keeps every number's digits and every key's place.
 * @throws SyntaxError if the text is not JSON.
 */
export function parseJson(text: string): JsonValue {
  const value = JSON.parse(text) as JsonValue;
  return typeof value === 'number' || losesSomething(text) ? new ExactReader(text).value() : value;
}

/** Whether `JSON.parse` may lose digits or key order. */
export function losesSomething(text: string): boolean {
  try {
    return hasRiskyNumber(text) || INTEGER_KEY.test(text);
  } catch {
    // Millions of digits in a row overflow the patterns' stack.
    return true;
  }
}

function hasRiskyNumber(text: string): boolean {
  RISKY_NUMBER.lastIndex = 0;
  for (let match = RISKY_NUMBER.exec(text); match; match = RISKY_NUMBER.exec(text)) {
    const number = Number(match[1]);
    if (!Number.isNaN(number) && String(number) !== match[1]) return true;
  }
  return false;
}

/** Reads text that `JSON.parse` has already accepted, and so checks nothing. */
class ExactReader {
  private position = 0;

  constructor(private readonly text: string) {}

  value(): JsonValue {
    switch (this.peek()) {
      case '{':
        return objectFrom(this.list('}', () => [this.string(), this.value()] as const));
      case '[':
        return this.list(']', () => this.value());
      case '"':
        return this.string();
      case 't':
        return this.literal(true);
      case 'f':
        return this.literal(false);
      case 'n':
        return this.literal(null);
      default:
        return this.number();
    }
  }

  /** Moves past white space and separators. */
  private peek(): string {
    while (' \t\r\n,:'.includes(this.text[this.position] ?? '$')) this.position++;
    return this.text.charAt(this.position);
  }

  private list<T>(closer: string, readItem: () => T): T[] {
    const items: T[] = [];
    this.position++;
    while (this.peek() !== closer) items.push(readItem());
    this.position++;
    return items;
  }

  private string(): string {
    const start = this.position++;
    while (this.text[this.position] !== '"') this.position += this.text[this.position] === '\\' ? 2 : 1;
    return JSON.parse(this.text.slice(start, ++this.position)) as string;
  }

  private literal<T extends boolean | null>(value: T): T {
    this.position += String(value).length;
    return value;
  }

  private number(): number | ExactNumber {
    NUMBER.lastIndex = this.position;
    const [digits = ''] = NUMBER.exec(this.text) ?? [];
    this.position += digits.length;
    return String(Number(digits)) === digits ? Number(digits) : new ExactNumber(digits);
  }
}
