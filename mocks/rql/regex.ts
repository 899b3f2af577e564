import { notModelled } from '../engine/errors.js';
import { invalidQuery } from './errors.js';

// A backtracking engine can spend years on a short pattern, and nothing could interrupt it. So JavaScript only tests
// single characters, and each part of the pattern takes all the places where it may start to all where it may end.

type Places = ReadonlySet<number>;
type Part = (run: Run, starts: Places) => Places;

interface Run {
  readonly text: string;
  stepsLeft: number;
}

const BASE_STEPS = 1_000_000;
const STEPS_PER_CHARACTER = 10;
const DEEPEST_NESTING = 100;

const GROUP = /\((?:\?(?:<?[=!]|:|<[^>]+>))?/y;
const REPEAT = /(?:([*+?])|\{(\d+)(,(\d*))?\})\??/y;
const ATOM = /\[(?:\\[^]|[^\]\\])*\]|\\(?:[upP]\{[^}]*\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|[^])|[^]/uy;

// In .NET these classes cover all of Unicode.
const WORD = String.raw`\p{L}\p{Mn}\p{Nd}\p{Pc}`;
const EDGE = `(?:(?<=[${WORD}])(?![${WORD}])|(?<![${WORD}])(?=[${WORD}]))`;
const IN_CLASS: Record<string, string> = { '\\w': WORD, '\\d': '\\p{Nd}', '\\D': '\\P{Nd}' };
const ALONE: Record<string, string> = {
  ...IN_CLASS,
  '\\w': `[${WORD}]`,
  '\\W': `[^${WORD}]`,
  '\\b': EDGE,
  '\\B': `(?!${EDGE})`,
};

/**
 * Gives a test, without case, whose work is limited by the length of the text.
 * @param source A pattern that JavaScript accepts with the `u` flag.
 */
export function compileRegex(source: string): (text: string) => boolean {
  const whole = new PatternReader(source).choice(0);
  return (text) => {
    const run = { text, stepsLeft: BASE_STEPS + STEPS_PER_CHARACTER * text.length };
    return whole(run, everyPlace(run)).size > 0;
  };
}

class PatternReader {
  private position = 0;

  constructor(private readonly source: string) {}

  /** Reads up to and including the closing parenthesis, if there is one. */
  choice(depth: number): Part {
    if (depth > DEEPEST_NESTING) throw unmodelled(`groups nested over ${DEEPEST_NESTING} deep`);
    const options: Part[][] = [[]];
    while (this.position < this.source.length && !this.read(/\)/y)) {
      if (this.read(/\|/y)) options.push([]);
      else options.at(-1)?.push(this.repeated(this.single(depth)));
    }
    return (run, starts) => {
      const ends = options.map((parts) =>
        parts.reduce((places, part) => (places.size > 0 ? part(run, places) : places), spend(run, starts)),
      );
      return ends.length === 1 ? (ends[0] as Places) : new Set(ends.flatMap((places) => [...places]));
    };
  }

  private single(depth: number): Part {
    const [opening] = this.read(GROUP) ?? [];
    if (!opening) return atom(this.read(ATOM)?.[0] ?? '');
    if (this.read(/\?/y)) throw unmodelled('inline options');
    const inner = this.choice(depth + 1);
    return /[=!]$/.test(opening) ? lookaround(inner, opening.includes('<'), opening.endsWith('=')) : inner;
  }

  private repeated(part: Part): Part {
    const [text, sign, least, comma, most] = this.read(REPEAT) ?? [];
    if (!text) return part;
    if (sign) return repeat(part, sign === '+' ? 1 : 0, sign === '?' ? 1 : Infinity);
    return repeat(part, Number(least), Number(comma ? most || Infinity : least));
  }

  private read(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.source);
    if (match) this.position = pattern.lastIndex;
    return match;
  }
}

/** One character, or an anchor. */
function atom(source: string): Part {
  if (/^\\[1-9k]/.test(source)) throw unmodelled('backreferences');
  const respelt = ALONE[source] ?? source.replace(/\\[^]/g, (escape) => IN_CLASS[escape] ?? escape);
  const pattern = new RegExp(respelt, 'iuy');
  return (run, starts) => {
    const ends = new Set<number>();
    for (const start of spend(run, starts)) {
      pattern.lastIndex = start;
      if (pattern.test(run.text)) ends.add(pattern.lastIndex);
    }
    return ends;
  };
}

function repeat(part: Part, least: number, most: number): Part {
  return (run, starts) => {
    let latest = starts;
    for (let count = 0; count < least && latest.size > 0; count++) latest = part(run, latest);
    const ends = new Set(latest);
    for (let count = least; count < most && latest.size > 0; count++) {
      latest = new Set([...part(run, latest)].filter((place) => !ends.has(place)));
      for (const place of latest) ends.add(place);
    }
    return ends;
  };
}

function lookaround(inner: Part, behind: boolean, wanted: boolean): Part {
  return (run, starts) => {
    const ends = behind ? inner(run, everyPlace(run)) : null;
    const holds = (place: number): boolean => ends?.has(place) ?? inner(run, new Set([place])).size > 0;
    return new Set([...starts].filter((place) => holds(place) === wanted));
  };
}

function everyPlace({ text }: Run): Places {
  const places = new Set([text.length]);
  for (let place = 0; place < text.length; place += (text.codePointAt(place) ?? 0) > 0xffff ? 2 : 1) places.add(place);
  return places;
}

function spend(run: Run, places: Places): Places {
  run.stepsLeft -= places.size;
  if (run.stepsLeft >= 0) return places;
  throw invalidQuery(`regex() needs too many steps for a text of ${run.text.length} characters. Simplify the pattern.`);
}

function unmodelled(feature: string): Error {
  return invalidQuery(notModelled(`${feature} in regex()`).message);
}
