import type { JsonValue } from '../../src/wire/json.js';

// A parsed query. Parameters have been replaced by their values, and the collection's alias is gone.

/** The step of a path that goes into every element of an array. */
export const EACH = '[]';

export interface Path {
  kind: 'path';
  /** As it appears in a projection, such as `lines[].product`. */
  name: string;
  /** None for the whole document. */
  steps: string[];
}

export type Field = Path | { kind: 'id' | 'count' | 'key'; name: string } | { kind: 'sum'; name: string; of: Path };

export interface Constant {
  kind: 'constant';
  value: JsonValue;
}

/** Years, months, days, hours, minutes and seconds to add, up to the unit to which the sum is rounded down. */
export type TimeOffset = number[];

export type Operand = Constant | { kind: 'cmpxchg'; key: string } | { kind: 'now'; offset: TimeOffset };

export type Operator = '=' | '<' | '<=' | '>' | '>=';

export type FieldCondition = { field: Field; exact: boolean } & (
  | { kind: 'compare'; operator: Operator; operand: Operand }
  | { kind: 'between'; low: JsonValue; high: JsonValue }
  | { kind: 'in'; all: boolean; values: JsonValue[] }
  | { kind: 'startsWith' | 'endsWith'; text: string }
  | { kind: 'search'; text: string; all: boolean }
  | { kind: 'regex'; pattern: (text: string) => boolean }
  | { kind: 'exists' }
);

export type Condition =
  FieldCondition | { kind: 'and' | 'or'; parts: Condition[] } | { kind: 'not'; part: Condition } | { kind: 'true' };

export type SortType = 'string' | 'long' | 'double' | 'alphanumeric';

export type Ordering =
  | { kind: 'field'; field: Field; type: SortType; descending: boolean; nullsFirst: boolean }
  | { kind: 'random'; seed: string | null };

export interface GroupKey {
  path: Path;
  alias: string | null;
  /** Written as `array(path)`: the values together are one key. */
  wholeArray: boolean;
}

export interface Selection {
  source: Field | Constant;
  alias: string | null;
}

export interface Query {
  /** Undefined for all documents, and for a query on a named index. */
  collection: string | undefined;
  index: string | null;
  groupBy: GroupKey[];
  where: Condition | null;
  orderBy: Ordering[];
  distinct: boolean;
  /** None for whole documents. */
  select: Selection[];
  includes: { documents: string[]; items: string[] };
  skip: number;
  take: number;
}
