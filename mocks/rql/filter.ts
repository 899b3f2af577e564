import { getMember, type JsonObject, type JsonValue } from '../../src/wire/json.js';
import { lowerKey } from '../../src/wire/keys.js';
import { parseJson } from '../../src/wire/parse-json.js';
import type { Site } from '../engine/database.js';
import { compareKeys } from '../engine/sorted-keys.js';
import { instantOf, instantOfOperand, shiftTime } from './dates.js';
import { invalidQuery } from './errors.js';
import type { Readers } from './fields.js';
import { searchTerms, wordsOf } from './search.js';
import type { Condition, FieldCondition, Operand, Operator } from './syntax.js';
import {
  compareNumbers,
  indexedText,
  isNumber,
  isWhole,
  singleValues,
  someValue,
  textOf,
  wholePart,
} from './values.js';

type Test = (stored: JsonValue) => boolean;
type Fold = (text: string) => string;

const ACCEPTS: Record<Operator, (order: number) => boolean> = {
  '=': (order) => order === 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

/** Works out every operand once, so that testing a row only compares. */
export function compileFilter<Row>(site: Site, condition: Condition, readers: Readers<Row>): (row: Row) => boolean {
  switch (condition.kind) {
    case 'true':
      return () => true;
    case 'not': {
      const matches = compileFilter(site, condition.part, readers);
      return (row) => !matches(row);
    }
    case 'and':
    case 'or': {
      const parts = condition.parts.map((part) => compileFilter(site, part, readers));
      const method = condition.kind === 'and' ? 'every' : 'some';
      return (row) => parts[method]((matches) => matches(row));
    }
    default: {
      const [read, matches] = [readers(condition.field), fieldTest(site, condition)];
      return (row) => matches(read(row));
    }
  }
}

export function evaluate(site: Site, operand: Operand): JsonValue {
  if (operand.kind === 'constant') return operand.value;
  if (operand.kind === 'now') {
    const time = shiftTime(site.environment.clock.now(), operand.offset);
    if (time === null) throw invalidQuery('The offset of now() leads outside the years 1 to 9999. Use a smaller one.');
    return time;
  }
  const item = site.items.get(operand.key);
  const value = (item && getMember(parseJson(item.json) as JsonObject, 'Object')) ?? null;
  return value === null ? null : textOf(value);
}

function fieldTest(site: Site, condition: FieldCondition): (value: JsonValue | undefined) => boolean {
  // Ids are indexed in lower case only.
  const exact = condition.exact && condition.field.kind !== 'id';
  const fold: Fold = exact ? (text) => text : lowerKey;
  const any = (test: Test) => (value: JsonValue | undefined) => someValue(value, test);
  const anyText = (test: (text: string) => boolean): ReturnType<typeof any> =>
    any((stored) => stored !== null && test(fold(indexedText(stored))));

  switch (condition.kind) {
    case 'exists':
      return any(() => true);
    case 'compare':
      return any(comparison(condition.operator, evaluate(site, condition.operand), exact));
    case 'between': {
      const { low, high } = condition;
      const above = comparison('>=', low ?? '*', exact);
      const below = comparison('<=', high ?? 'NULL', exact);
      return any((stored) => above(stored) && below(stored));
    }
    case 'in': {
      const termOf = (value: JsonValue): string | null =>
        value === null ? null : ((exact ? null : instantOf(value)) ?? fold(indexedText(value)));
      const wanted = new Set(condition.values.map(termOf));
      if (!condition.all) return any((stored) => wanted.has(termOf(stored)));
      return (value) => {
        const found = singleValues(value).map(termOf);
        return wanted.size > 0 && new Set(found.filter((term) => wanted.has(term))).size === wanted.size;
      };
    }
    case 'startsWith':
    case 'endsWith': {
      const [method, part] = [condition.kind, fold(condition.text)] as const;
      return anyText((text) => text[method](part));
    }
    case 'regex':
      return anyText(condition.pattern);
    case 'search': {
      const terms = searchTerms(condition.text);
      const method = condition.all && terms.length > 0 ? 'every' : 'some';
      return (value) => {
        const words = singleValues(value).flatMap((stored) => (stored === null ? [] : wordsOf(textOf(stored))));
        return terms[method]((isIn) => isIn(words));
      };
    }
  }
}

/** The operand's type picks the comparison, whatever is stored. */
function comparison(operator: Operator, operand: JsonValue, exact: boolean): Test {
  const accepts = ACCEPTS[operator];
  if (operand === null) return (stored) => operator === '=' && stored === null;
  if (operator !== '=' && (operand === '*' || operand === 'NULL')) return (stored) => stored !== null;

  if (isNumber(operand)) {
    const convert = isWhole(operand) ? wholePart : Number;
    const number = convert(operand);
    return (stored) => isNumber(stored) && accepts(compareNumbers(convert(stored), number));
  }

  const text = exact ? textOf(operand) : lowerKey(textOf(operand));
  const instant = exact ? null : instantOfOperand(operand);
  return (stored) => {
    if (stored === null) return false;
    const storedInstant = instant && instantOf(stored);
    if (instant && storedInstant) return accepts(compareKeys(storedInstant, instant));
    return accepts(compareKeys(exact ? indexedText(stored) : lowerKey(indexedText(stored)), text));
  };
}
