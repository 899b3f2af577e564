import { InvalidOperationException } from '../../errors/index.js';
import { checkChoice, isList } from '../../arguments.js';
import { CmpXchg } from '../../query/cmp-xchg.js';
import type { FieldPath, FieldText, FieldValue } from '../../query/field-path.js';
import { Query } from './query.js';
import { rqlPath } from '../../query/rql.js';
import { storedSteps } from '../../query/stored-path.js';

/**
 * The conditions of a query on the fields of `T`. They are joined by `and`, except after `search` or `orElse`.
 * Text is compared without regard to case unless `exact` is true. A list matches if any of its items does.
 */
export abstract class FilteredQuery<T, R> extends Query<R> {
  /** @internal */
  protected where = '';
  /**
   * Unset once the fields are those of groups, which have no id.
   * @internal
   */
  protected idProperty?: string = this.state.conventions.identityProperty;

  /** What goes before the next condition; nothing at the start of the filter or of a subclause. */
  #operator = '';
  #defaultOperator = ' and ';
  #negate = false;

  /**
   * Says how conditions are joined where neither `andAlso` nor `orElse` does.
   * @throws InvalidOperationException if the query already has a condition.
   */
  usingDefaultOperator(operator: 'AND' | 'OR'): this {
    checkChoice(operator, 'operator', ['AND', 'OR']);
    if (this.where) {
      throw new InvalidOperationException('Default operator can only be set before any where clause is added.');
    }
    this.#defaultOperator = ` ${operator.toLowerCase()} `;
    return this;
  }

  /** The field is `value`. Null matches a stored null, not a missing field. */
  whereEquals<P extends string>(field: FieldPath<T, P>, value: FieldValue<T, P> | CmpXchg, exact?: boolean): this {
    const operator = this.#negate ? '!=' : '=';
    this.#negate = false;
    return this.#compare(field, operator, value, exact);
  }

  /** The field is not `value`, or is missing. */
  whereNotEquals<P extends string>(field: FieldPath<T, P>, value: FieldValue<T, P> | CmpXchg, exact?: boolean): this {
    return this.not().whereEquals<P>(field, value, exact);
  }

  /** The field is above `value`. Null is no bound. */
  whereGreaterThan<P extends string>(field: FieldPath<T, P>, value: FieldValue<T, P>, exact?: boolean): this {
    return this.#compare(field, '>', value, exact, '*');
  }

  /** The field is `value` or above. Null is no bound. */
  whereGreaterThanOrEqual<P extends string>(field: FieldPath<T, P>, value: FieldValue<T, P>, exact?: boolean): this {
    return this.#compare(field, '>=', value, exact, '*');
  }

  /** The field is below `value`. Null is no bound. */
  whereLessThan<P extends string>(field: FieldPath<T, P>, value: FieldValue<T, P>, exact?: boolean): this {
    return this.#compare(field, '<', value, exact, 'NULL');
  }

  /** The field is `value` or below. Null is no bound. */
  whereLessThanOrEqual<P extends string>(field: FieldPath<T, P>, value: FieldValue<T, P>, exact?: boolean): this {
    return this.#compare(field, '<=', value, exact, 'NULL');
  }

  /** The field lies from `start` to `end`, both included. Null is no bound. */
  whereBetween<P extends string>(
    field: FieldPath<T, P>,
    start: FieldValue<T, P>,
    end: FieldValue<T, P>,
    exact?: boolean,
  ): this {
    return this.#compare(field, `between ${this.bind(this.#stored(field, start) ?? '*')} and`, end, exact, 'NULL');
  }

  /** The field is one of `values`. */
  whereIn<P extends string>(field: FieldPath<T, P>, values: readonly FieldValue<T, P>[], exact?: boolean): this {
    const stored = isList(values) ? values.map((value) => this.#stored(field, value)) : values;
    return this.#condition(field, (name) => `${name} in (${this.bind(stored)})`, exact);
  }

  /** The list has at least one of `values`. */
  containsAny<P extends string>(field: FieldPath<T, P>, values: readonly FieldValue<T, P>[]): this {
    return this.#condition(field, (name) => `${name} in (${this.bind(this.#stored(field, values))})`);
  }

  /** The list has all of `values`. With none, everything matches. */
  containsAll<P extends string>(field: FieldPath<T, P>, values: readonly FieldValue<T, P>[]): this {
    return this.#condition(field, (name) =>
      values.length ? `${name} all in (${this.bind(this.#stored(field, values))})` : 'true',
    );
  }

  /** The field's text starts with `value`. */
  whereStartsWith<P extends string>(field: FieldPath<T, P>, value: FieldText<T, P>, exact?: boolean): this {
    return this.#call('startsWith', field, value, exact);
  }

  /** The field's text ends with `value`. */
  whereEndsWith<P extends string>(field: FieldPath<T, P>, value: FieldText<T, P>, exact?: boolean): this {
    return this.#call('endsWith', field, value, exact);
  }

  /** The field's text matches a .NET regular expression. */
  whereRegex<P extends string>(field: FieldPath<T, P>, pattern: FieldText<T, P>): this {
    return this.#call('regex', field, pattern);
  }

  /** The document has the field, even if it is null. */
  whereExists<P extends string>(field: FieldPath<T, P>): this {
    return this.#add(`exists(${this.field(field)})`);
  }

  /**
   * The field's text has any of the words in `terms`, or with `'AND'` all of them. As in the official client, **the next
   * condition is joined by `or`** unless you call `andAlso`.
   */
  search<P extends string>(field: FieldPath<T, P>, terms: FieldText<T, P>, operator?: 'AND' | 'OR'): this {
    checkChoice(operator ?? 'OR', 'operator', ['AND', 'OR']);
    return this.#call('search', field, terms, false, operator === 'AND' ? ', and' : '').orElse();
  }

  /** Negates the next condition or subclause. As the first condition, it also requires that its field exists. */
  not(): this {
    this.#negate = !this.#negate;
    return this;
  }

  /** Joins the next condition by `and`. With `wrapPrevious`, all that came before becomes one subclause. */
  andAlso(wrapPrevious?: boolean): this {
    if (wrapPrevious) this.where &&= `(${this.where})`;
    this.#operator &&= ' and ';
    return this;
  }

  /** Joins the next condition by `or`, which binds less tightly than `and`. */
  orElse(): this {
    this.#operator &&= ' or ';
    return this;
  }

  /** Opens a bracket. */
  openSubclause(): this {
    this.#add('(').#operator = '';
    return this;
  }

  /** Closes a bracket. */
  closeSubclause(): this {
    this.where += ')';
    return this;
  }

  /** @internal */
  protected field(path: string): string {
    return path === this.idProperty || path === 'id()' ? 'id()' : rqlPath(path, this.type);
  }

  /** The value as the field's `@Transform` would store it. */
  #stored(path: string, value: unknown): unknown {
    const [, brackets, field] = storedSteps(path, this.type).at(-1)!;
    const isTransformed = field?.toPlain.length && !brackets && this.field(path) !== 'id()';
    return isTransformed && (value ?? null) !== null ? this.state.mapper.fieldToJson(value, path, field) : value;
  }

  #compare(field: string, operator: string, value: unknown, exact?: boolean, ifNull?: string): this {
    const operand =
      value instanceof CmpXchg ? `cmpxchg(${this.bind(value.key)})` : this.bind(this.#stored(field, value) ?? ifNull);
    return this.#condition(field, (name) => `${name} ${operator} ${operand}`, exact);
  }

  #call(method: string, field: string, value: unknown, exact?: boolean, more = ''): this {
    return this.#condition(field, (name) => `${method}(${name}, ${this.bind(value)}${more})`, exact);
  }

  #condition(field: string, write: (name: string) => string, exact?: boolean): this {
    const name = this.field(field);
    return this.#add(exact ? `exact(${write(name)})` : write(name), `exists(${name})`);
  }

  /** RQL cannot begin with `not`, so `universe` says what a leading negation is taken from. */
  #add(condition: string, universe = 'true'): this {
    this.where += (this.#negate ? `${this.#operator || `${universe} and `}not ` : this.#operator) + condition;
    this.#operator = this.#defaultOperator;
    this.#negate = false;
    return this;
  }
}
