import type { JsonObject } from '../../src/wire/json.js';
import { parseCondition } from './parse-condition.js';
import type { GroupKey, Ordering, Query, Selection, SortType } from './syntax.js';
import { TermParser } from './term-parser.js';
import { typeOf } from './values.js';

const UNMODELLED_CLAUSES = ['declare', 'with', 'match', 'load', 'filter', 'filter_limit', 'update'];
const SORT_TYPES: readonly SortType[] = ['string', 'long', 'double', 'alphanumeric'];

/** @throws ServerError, always an InvalidQueryException, with the line and column of the fault. */
export function parseQuery(text: string, parameters: JsonObject): Query {
  const parser = new TermParser(text, parameters);
  refuseUnmodelledClause(parser);
  const source = from(parser);
  const groupBy = parser.accept('group') ? by(parser, groupKey) : [];
  parser.grouped = groupBy.length > 0;
  const where = parser.accept('where') ? parseCondition(parser) : null;
  const orderBy = parser.accept('order') ? by(parser, ordering) : [];
  const query = {
    ...source,
    groupBy,
    where,
    orderBy,
    ...select(parser),
    includes: includes(parser),
    ...paging(parser),
  };

  refuseUnmodelledClause(parser);
  if (parser.peek().kind === 'end') return query;
  throw parser.expected('the end of the query (clauses go: from, group by, where, order by, select, include, limit)');
}

function refuseUnmodelledClause(parser: TermParser): void {
  const clause = UNMODELLED_CLAUSES.find((word) => parser.sees(word));
  if (clause) throw parser.unmodelled(`the '${clause}' clause`);
}

function by<T>(parser: TermParser, readItem: (parser: TermParser) => T): T[] {
  parser.expect('by');
  return parser.list(() => readItem(parser));
}

function from(parser: TermParser): Pick<Query, 'collection' | 'index'> {
  parser.expect('from');
  const isIndex = parser.accept('index');
  const token = parser.peek();
  const name = parser.name(isIndex ? 'the name of an index' : 'a collection');
  if (name === '') throw parser.expected('a name', token);
  parser.alias = parser.optionalAlias();
  if (isIndex) return { collection: undefined, index: name };
  return { collection: name.toLowerCase() === '@all_docs' ? undefined : name, index: null };
}

function groupKey(parser: TermParser): GroupKey {
  const wholeArray = parser.accept('array', '(');
  const path = parser.path();
  if (wholeArray) parser.expect(')');
  return { path, wholeArray, alias: parser.optionalAlias() };
}

function ordering(parser: TermParser): Ordering {
  if (parser.accept('random', '(')) {
    const seed = parser.sees(')') ? null : JSON.stringify(parser.singleValue());
    parser.expect(')');
    return { kind: 'random', seed };
  }
  const field = parser.field();
  const implicitType = field.kind === 'count' || field.kind === 'sum' ? 'double' : 'string';
  const type = parser.accept('as') ? SORT_TYPES.find((word) => parser.accept(word)) : implicitType;
  if (!type) throw parser.expected("'string', 'long', 'double' or 'alphaNumeric'");
  const direction = ['asc', 'ascending', 'desc', 'descending'].find((word) => parser.accept(word));
  const descending = direction?.startsWith('desc') ?? false;
  const nullsFirst = parser.accept('nulls', 'first') || (!parser.accept('nulls', 'last') && !descending);
  return { kind: 'field', field, type, descending, nullsFirst };
}

function select(parser: TermParser): Pick<Query, 'distinct' | 'select'> {
  if (!parser.accept('select')) return { distinct: false, select: [] };
  const distinct = parser.accept('distinct');
  if (parser.sees('{')) throw parser.unmodelled('JavaScript projections (select { ... })');
  if (parser.accept('*')) return { distinct, select: [] };

  const names = new Set<string>();
  const selection = (): Selection => {
    const token = parser.peek();
    const source = parser.seesUnquotedValue() ? ({ kind: 'constant', value: parser.value() } as const) : parser.field();
    const alias = parser.optionalAlias();
    const name = alias ?? (source.kind === 'constant' ? null : source.name);
    if (name === null) throw parser.expected("'as' and a name for the selected value");
    if (name === '@metadata') throw parser.error("'@metadata' is taken in every row. Rename it with 'as'.", token);
    if (names.has(name)) throw parser.error(`Duplicate alias '${name}' in 'select'. Rename one with 'as'.`, token);
    names.add(name);
    return { source, alias };
  };
  return { distinct, select: parser.list(selection) };
}

function includes(parser: TermParser): Query['includes'] {
  const paths: Query['includes'] = { documents: [], items: [] };
  if (!parser.accept('include')) return paths;
  parser.list(() => {
    const isItem = parser.accept('cmpxchg', '(');
    const path = parser.peek().kind === 'parameter' ? parser.text('the path to include') : parser.path().name;
    const prefix = parser.alias === null ? null : `${parser.alias}.`;
    paths[isItem ? 'items' : 'documents'].push(prefix && path.startsWith(prefix) ? path.slice(prefix.length) : path);
    if (isItem) parser.expect(')');
  });
  return paths;
}

function paging(parser: TermParser): Pick<Query, 'skip' | 'take'> {
  const first = parser.accept('limit') ? count(parser) : undefined;
  if (first !== undefined && parser.accept(',')) return { skip: first ?? 0, take: count(parser) ?? Infinity };
  return { take: first ?? Infinity, skip: parser.accept('offset') ? (count(parser) ?? 0) : 0 };
}

function count(parser: TermParser): number | null {
  const token = parser.peek();
  const value = parser.value();
  if (value === null) return null;
  if (typeOf(value) === 'whole number' && Number(value) >= 0) return Number(value);
  throw parser.expected('a whole number of zero or more', token);
}
