import type { JsonValue } from '../../src/wire/json.js';
import { ServerError } from '../engine/errors.js';
import { compileRegex } from './regex.js';
import type { Condition, Field, Operator } from './syntax.js';
import type { TermParser } from './term-parser.js';
import { typeOf } from './values.js';

/** How deep parentheses, `not` and `exact()` may nest. Chains of `and` and `or` do not count. */
const DEEPEST_NESTING = 100;

const OPERATORS: readonly Operator[] = ['=', '<', '<=', '>', '>='];

interface Scope {
  depth: number;
  exact: boolean;
}

export function parseCondition(parser: TermParser, scope: Scope = { depth: 0, exact: false }): Condition {
  return chain(parser, 'or', () => chain(parser, 'and', () => unary(parser, scope)));
}

function chain(parser: TermParser, kind: 'and' | 'or', readPart: () => Condition): Condition {
  const first = readPart();
  const parts = [first];
  while (parser.accept(kind)) parts.push(readPart());
  return parts.length === 1 ? first : { kind, parts };
}

function unary(parser: TermParser, { depth, exact }: Scope): Condition {
  const token = parser.peek();
  const inner = (isExact: boolean): Scope => {
    if (depth < DEEPEST_NESTING) return { depth: depth + 1, exact: isExact };
    throw parser.error(`Conditions may nest at most ${DEEPEST_NESTING} deep. Flatten the query.`, token);
  };
  if (parser.accept('not')) return { kind: 'not', part: unary(parser, inner(exact)) };
  if (parser.accept('true')) return { kind: 'true' };

  let condition: Condition | null;
  if (parser.accept('(')) condition = parseCondition(parser, inner(exact));
  else if (parser.accept('exact', '(')) condition = parseCondition(parser, inner(true));
  else condition = call(parser, exact);
  if (!condition) return comparison(parser, parser.field(), exact);
  parser.expect(')');
  return condition;
}

/** Reads up to the closing parenthesis. */
function call(parser: TermParser, exact: boolean): Condition | null {
  const functions = ['exists', 'startsWith', 'endsWith', 'regex', 'search'] as const;
  const kind = functions.find((name) => parser.accept(name.toLowerCase(), '('));
  if (!kind) return null;
  const field = parser.field();
  if (kind === 'exists') return { kind, field, exact };

  parser.expect(',');
  if (kind === 'regex') return { kind, field, exact, pattern: pattern(parser) };
  const text = parser.text(`the second argument of ${kind}()`);
  if (kind !== 'search') return { kind, field, exact, text };

  if (!parser.accept(',') || parser.accept('or')) return { kind, field, exact, text, all: false };
  if (parser.accept('and')) return { kind, field, exact, text, all: true };
  throw parser.expected("'and' or 'or' as the operator of search()");
}

function pattern(parser: TermParser): (text: string) => boolean {
  const token = parser.peek();
  // The u flag rejects escapes that only .NET knows, but also escaped punctuation, which is therefore respelt.
  const source = parser
    .text('the pattern of regex()')
    .replace(/^\(\?i\)/, '')
    .replace(/\\([^])/gu, (escape, character: string) =>
      /[a-z\d]/i.test(character) ? escape : `\\u{${character.codePointAt(0)?.toString(16)}}`,
    );
  try {
    // Only its syntax is checked here: running it could take for ever.
    new RegExp(source, 'iu');
    return compileRegex(source);
  } catch (error) {
    if (error instanceof ServerError) throw parser.error(error.message, token);
    throw parser.error(`The pattern must be valid in both .NET and JavaScript. ${String(error)}`, token);
  }
}

function comparison(parser: TermParser, field: Field, exact: boolean): Condition {
  if (parser.accept('between')) return between(parser, field, exact);
  const all = parser.accept('all', 'in');
  if (all || parser.accept('in')) {
    parser.expect('(');
    const values = parser.sees(')') ? [] : parser.list(() => listedValues(parser)).flat();
    parser.expect(')');
    return { kind: 'in', field, exact, all, values };
  }

  const negated = parser.accept('!=') || parser.accept('<>');
  const operator = negated || parser.accept('==') ? '=' : OPERATORS.find((symbol) => parser.accept(symbol));
  if (!operator) throw parser.expected("an operator such as '=', '<', 'in' or 'between'");
  const part: Condition = { kind: 'compare', field, exact, operator, operand: parser.operand() };
  return negated ? { kind: 'not', part } : part;
}

function between(parser: TermParser, field: Field, exact: boolean): Condition {
  const token = parser.peek();
  const low = parser.singleValue();
  parser.expect('and');
  const high = parser.singleValue();
  const closed = [low, high].every((bound) => bound !== null && bound !== '*' && bound !== 'NULL');
  if (closed && typeOf(low) !== typeOf(high)) {
    const types = `${typeOf(low)} and ${typeOf(high)}`;
    throw parser.error(
      `The bounds of 'between' have incompatible types: ${types}. Use one type, or '>=' and '<='.`,
      token,
    );
  }
  return { kind: 'between', field, exact, low, high };
}

function listedValues(parser: TermParser): JsonValue[] {
  const token = parser.peek();
  const values = ([parser.value()] as unknown[]).flat(Infinity) as JsonValue[];
  const types = new Set(values.filter((value) => value !== null).map(typeOf));
  if (types.size <= 1) return values;
  throw parser.error(`Parameter '${token.text}' mixes ${[...types].join(' and ')} values. Use one type.`, token);
}
