import { InvalidArgumentException, InvalidOperationException } from '../../errors/index.js';
import type { DocumentType, EntityType } from '../../mapping/entity-type.js';
import { checkChoice, checkOptions, checkText } from '../../arguments.js';
import type { SessionState } from '../session-state.js';
import { collectionOf } from '../storing.js';
import type { FieldPath, FieldValue, IfHolds, Selected } from '../../query/field-path.js';
import { FilteredQuery } from './filtered-query.js';
import { listIncludes, type IncludeBuilder } from '../../query/includes.js';
import { HINTS_COLUMN, readProjection, type Column } from '../../query/projection.js';
import { aliased, clause, quote, rqlName, rqlPath } from '../../query/rql.js';
import { storedPath } from '../../query/stored-path.js';

/** What to query. With none of these, all documents. */
export interface DocumentQueryOptions<T> {
  /** The class of the results, and the collection unless one of the others is given. */
  documentType?: DocumentType<T>;
  /** The collection, which is queried through an automatic index. */
  collection?: string;
  /** A static index, in place of a collection. */
  indexName?: string;
}

/** How values are sorted. As `'String'`, 10 comes before 9. */
export type OrderingType = 'String' | 'Long' | 'Double' | 'AlphaNumeric';

/** A numeric field to add up in each group, and the name of the sum. A plain object of this shape will do. */
export class GroupByField<P extends string = string, Name extends string = P> {
  /** The sum is named like the field unless `projectedName` is given. */
  constructor(
    /** The field to add up. */
    readonly fieldName: P,
    /** The name of the sum in the results. */
    readonly projectedName?: Name,
  ) {}
}

/** A grouped query that has yet to say what each group gives. `Row` is what it has selected so far. */
export interface GroupByDocumentQuery<T, Row = unknown> {
  /** Adds a field that the query groups by. */
  selectKey<P extends string, Name extends string = P>(
    field: FieldPath<T, P>,
    projectedName?: Name,
  ): GroupByDocumentQuery<T, Row & Record<NoInfer<Name>, FieldValue<T, P>>>;
  /** Adds the whole key of the group, under `projectedName` or else the names of its fields. */
  selectKey<Name extends string = string>(
    field?: null,
    projectedName?: Name,
  ): GroupByDocumentQuery<T, Row & Record<Name, unknown>>;
  /** Adds the size of the group. Later conditions and orders name the selected fields. */
  selectCount<Name extends string = 'count'>(projectedName?: Name): DocumentQuery<Row & Record<Name, number>>;
  /** Adds sums. Later conditions and orders name the selected fields. */
  selectSum<const Fields extends readonly [GroupByField<string, string>, ...GroupByField<string, string>[]]>(
    ...fields: Fields & {
      [Place in keyof Fields]: { fieldName: NumberField<T, Fields[Place]['fieldName']>; projectedName?: string };
    }
  ): DocumentQuery<Row & Record<SumName<Fields[number]>, number>>;
}

type NumberField<T, P extends string> = [IfHolds<FieldValue<T, P>, number>] extends [never] ? never : FieldPath<T, P>;
type SumName<Field> = Field extends { fieldName: infer P extends string }
  ? 'projectedName' extends keyof Field
    ? Field['projectedName'] & string
    : P
  : never;

/**
 * A query on the fields of `T` that gives results of type `R`. Each method changes this query and returns it.
 *
 * @example
 * ```ts
 * import { DocumentStore } from 'ravenkit';
 *
 * class User {
 *   name = '';
 *   age = 0;
 * }
 *
 * const session = new DocumentStore('http://127.0.0.1:8080', 'shop').openSession();
 * const adults = await session.query(User).whereGreaterThanOrEqual('age', 18).orderBy('name').take(20).all();
 * ```
 */
export class DocumentQuery<T, R = T> extends FilteredQuery<T, R> {
  readonly #from: string;
  readonly #groups: string[] = [];
  readonly #orders: string[] = [];
  readonly #selected: string[] = [];
  readonly #includes = new Set<string>();
  #distinct = false;

  /** @internal */
  constructor(state: SessionState, options: DocumentQueryOptions<object>) {
    super(state, options.documentType);
    checkOptions(options, 'query', ['documentType', 'collection', 'indexName']);
    const { collection, indexName } = options;
    if (indexName && collection) throw new InvalidArgumentException('Pass indexName or collection, not both.');
    const source =
      indexName ?? collection ?? (this.type && this.type !== Object ? collectionOf(state, this.type) : '@all_docs');
    checkText(source, 'The collection or index');
    this.#from = `from ${indexName ? 'index ' : ''}${quote(source)}`;
  }

  /**
   * Sorts by a field, after any earlier order. **Numbers need `'Long'` or `'Double'`**, or they sort as text.
   * @throws InvalidArgumentException if the field is blank or the ordering unknown.
   */
  orderBy<P extends string>(field: FieldPath<T, P>, ordering?: OrderingType): this {
    return this.#order(field, '', ordering);
  }

  /**
   * As `orderBy`, from the highest down.
   * @throws InvalidArgumentException if the field is blank or the ordering unknown.
   */
  orderByDescending<P extends string>(field: FieldPath<T, P>, ordering?: OrderingType): this {
    return this.#order(field, ' desc', ordering);
  }

  /** Shuffles the results, in the same way each time if there is a `seed`. */
  randomOrdering(seed?: string): this {
    this.#orders.push(`random(${seed ? quote(seed) : ''})`);
    return this;
  }

  /**
   * Also fetches the documents whose ids are at `path`, so that loading them needs no request.
   * @throws InvalidArgumentException if the path is blank.
   */
  include<P extends string>(path: FieldPath<T, P>): this;
  /** Also fetches documents and compare-exchange items. */
  include(includes: (builder: IncludeBuilder<T>) => void): this;
  include(given: string | ((builder: IncludeBuilder<T>) => void)): this {
    for (const [kind, path] of listIncludes(typeof given === 'function' ? given : [given], this.type)) {
      const isBare = path.split('.').every((step, place) => rqlName(step, place) === step);
      this.#includes.add(kind === 'cmpxchg' ? `cmpxchg(${quote(path)})` : isBare ? path : quote(path));
    }
    return this;
  }

  /**
   * Gives the values of one field in place of the documents.
   * @throws InvalidOperationException if the query already selects something.
   */
  selectFields<P extends string>(field: FieldPath<T, P> | readonly [FieldPath<T, P>]): DocumentQuery<T, Selected<T, P>>;
  /** Gives plain objects with these fields, which are never tracked. A nested path is one key. */
  selectFields<P extends string>(
    fields: readonly FieldPath<T, P>[],
  ): DocumentQuery<T, { [Key in P]: Selected<T, Key> }>;
  /** Gives instances of `type` with these fields, which are never tracked. */
  selectFields<P extends string, Result extends object>(
    fields: FieldPath<T, P> | readonly FieldPath<T, P>[],
    type: EntityType<Result>,
  ): DocumentQuery<T, Result>;
  selectFields(fields: string | readonly string[], into?: EntityType<object>): DocumentQuery<T, unknown> {
    const { state, type } = this;
    const paths = [fields].flat();
    checkText(paths[0], 'A field name');
    if (this.#selected.length) throw new InvalidOperationException('Projection is already done. Select only once.');
    const columns = paths.map((path): Column => [path, storedPath(path, type)]);
    this.#selected.push(...columns.map(([path, key]) => aliased(this.field(path), key)));
    this.readRow = (row) => readProjection(state.mapper, row, columns, type, into);
    return this;
  }

  /** Leaves out results that repeat an earlier one. A selected date then needs `@Type(() => Date)`, or it comes as text. */
  distinct(): this {
    this.#distinct = true;
    return this;
  }

  /**
   * Gives one result for each combination of values of these fields. Conditions then apply to the groups.
   * @throws InvalidArgumentException if a field is blank.
   */
  groupBy<P extends string>(...fields: [FieldPath<T, P>, ...FieldPath<T, P>[]]): GroupByDocumentQuery<T> {
    const { type } = this;
    const select = (expression: string, name?: string | null): this => {
      this.#selected.push(aliased(expression, name));
      return this;
    };
    this.#groups.push(...fields.map((field) => rqlPath(field, type)));
    this.type = this.idProperty = undefined;
    const grouped = {
      selectKey(field?: string | null, name = field) {
        select(field ? rqlPath(field, type) : 'key()', name);
        return grouped;
      },
      selectCount: (name = 'count') => select('count()', name),
      selectSum: (...sums: GroupByField[]) =>
        sums.map(({ fieldName, projectedName }) => {
          const field = rqlPath(fieldName, type);
          return select(`sum(${field})`, projectedName ?? (field === fieldName ? null : fieldName));
        })[0],
    };
    return grouped as unknown as GroupByDocumentQuery<T>;
  }

  /**
   * Gives documents or groups as instances of `type`, whose fields later calls name.
   * @throws InvalidArgumentException if `type` is not a class.
   */
  ofType<Result extends object>(type: EntityType<Result>): DocumentQuery<Result> {
    this.type = this.state.conventions.useType(type);
    return this as unknown as DocumentQuery<Result>;
  }

  /** @internal */
  protected rql(): string {
    // The hints differ between documents, and would keep equal rows apart.
    const selected = this.readRow && !this.#distinct ? [...this.#selected, HINTS_COLUMN] : this.#selected;
    return (
      this.#from +
      clause('group by', this.#groups) +
      (this.where && ` where ${this.where}`) +
      clause('order by', this.#orders) +
      (this.#distinct ? clause('select distinct', selected.length ? selected : ['*']) : clause('select', selected)) +
      clause('include', [...this.#includes], ',')
    );
  }

  #order(field: string, direction: string, ordering: OrderingType = 'String'): this {
    const casts = { String: '', Long: ' as long', Double: ' as double', AlphaNumeric: ' as alphaNumeric' };
    checkChoice(ordering, 'ordering', Object.keys(casts));
    this.#orders.push(this.field(field) + casts[ordering] + direction);
    return this;
  }
}
