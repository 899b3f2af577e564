import type { JsonValue } from '../../src/wire/json.js';
import { lowerKey } from '../../src/wire/keys.js';
import type { Site } from '../engine/database.js';
import { hashText } from '../engine/random.js';
import { compareKeys } from '../engine/sorted-keys.js';
import { instantOf } from './dates.js';
import type { Readers } from './fields.js';
import type { Ordering, SortType } from './syntax.js';
import { compareNumbers, isNumber, singleValues, textOf, wholePart } from './values.js';

type SortKey = string | number | bigint | null;

interface Criterion<Row> {
  keyOf: (row: Row) => SortKey;
  compare: (left: SortKey, right: SortKey) => number;
}

/** Collects results with their sort keys, which are read once, while the row is at hand. Ties keep their order. */
export class Sorter<Row, Result> {
  private readonly criteria: Criterion<Row>[];
  private readonly entries: { result: Result; keys: SortKey[] }[] = [];

  /** @param identify Gives text that tells a row from all others, from which its random place is derived. */
  constructor(site: Site, orderings: readonly Ordering[], readers: Readers<Row>, identify: (row: Row) => string) {
    this.criteria = orderings.map((ordering) => {
      if (ordering.kind === 'random') {
        const seed = ordering.seed ?? site.environment.random.next();
        return { keyOf: (row) => hashText(`${seed}/${identify(row)}`)[1], compare: comparePresent };
      }
      const { field, type, descending, nullsFirst } = ordering;
      const read = readers(field);
      const [direction, nullSide] = [descending ? -1 : 1, nullsFirst ? -1 : 1];
      return {
        keyOf: (row) => sortKey(singleValues(read(row))[0] ?? null, type),
        compare: (left, right) => {
          if (left !== null && right !== null) return direction * comparePresent(left, right);
          return left === right ? 0 : left === null ? nullSide : -nullSide;
        },
      };
    });
  }

  add(row: Row, result: Result): void {
    this.entries.push({ result, keys: this.criteria.map(({ keyOf }) => keyOf(row)) });
  }

  sorted(): Result[] {
    const { criteria } = this;
    this.entries.sort((left, right) => {
      let order = 0;
      for (let i = 0; order === 0 && i < criteria.length; i++) {
        order = (criteria[i] as Criterion<Row>).compare(left.keys[i] ?? null, right.keys[i] ?? null);
      }
      return order;
    });
    return this.entries.map(({ result }) => result);
  }
}

function comparePresent(left: SortKey, right: SortKey): number {
  return typeof left === 'string' ? compareKeys(left, right as string) : compareNumbers(left ?? 0, right as number);
}

function sortKey(value: JsonValue, type: SortType): SortKey {
  if (value === null) return null;
  if (type === 'long' || type === 'double') {
    return !isNumber(value) ? null : type === 'long' ? wholePart(value) : value.valueOf();
  }
  const text = instantOf(value) ?? lowerKey(textOf(value));
  return type === 'string' ? text : text.replace(/\d+/g, byMagnitude);
}

/** Puts the count of digits in front of them, so that text order is numeric order. */
function byMagnitude(digits: string): string {
  const significant = digits.replace(/^0+/, '');
  return String(significant.length).padStart(9, '0') + significant;
}
