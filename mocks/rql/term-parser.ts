import { ExactNumber, getMember, type JsonObject, type JsonValue } from '../../src/wire/json.js';
import type { ServerError } from '../engine/errors.js';
import { parseTimeOffset } from './dates.js';
import { Scanner, type Token } from './scanner.js';
import { EACH, type Field, type Operand, type Path } from './syntax.js';

const RESERVED_WORDS = new Set(
  'as select where load group order include filter filter_limit update limit offset'.split(' '),
);
/** These are also common field names, which the official client does not quote. */
const FIELD_WORDS = new Set(['limit', 'offset', 'update']);
const LITERALS: JsonObject = { true: true, false: false, null: null };
const UNMODELLED_FUNCTIONS = new RegExp(
  '^(boost|fuzzy|proximity|lucene|intersect|morelikethis|when|score|custom|facet|suggest|highlight|explanations|' +
    'timings|counters?|counterraw|timeseries|revisions|getmetadata|(spatial|vector|embedding|ai)\\..*)$',
);
const MODELLED_FUNCTIONS =
  /^(id|count|sum|key|array|cmpxchg|now|today|random|exact|exists|regex|search|(starts|ends)with)$/;

/** Parses what every clause is made of: names, fields and values. */
export class TermParser extends Scanner {
  /** What the query calls its collection. */
  alias: string | null = null;
  /** Whether the query has a `group by`, and so may use aggregates. */
  grouped = false;

  constructor(
    source: string,
    private readonly parameters: JsonObject,
  ) {
    super(source);
  }

  /** A word or a quoted string. */
  name(what: string): string {
    const { kind, text } = this.peek();
    const word = text.toLowerCase();
    if (kind === 'word' && RESERVED_WORDS.has(word) && !FIELD_WORDS.has(word) && !this.continuesPath()) {
      throw this.expected(`${what} (in quotes, if it is a keyword)`);
    }
    if (kind !== 'word' && kind !== 'string') throw this.expected(what);
    return this.next().text;
  }

  /** The `as` may be left out. */
  optionalAlias(): string | null {
    const explicit = this.accept('as');
    const { kind, text } = this.peek();
    if (!explicit && (kind !== 'word' || RESERVED_WORDS.has(text.toLowerCase()))) return null;
    return this.restOfPath(this.name('an alias'));
  }

  path(): Path {
    const token = this.peek();
    const first = this.name('a field');
    const rest = this.restOfPath('');
    if (this.sees('(')) throw this.misplacedFunction(first + rest, token);
    if (first === this.alias && !rest.startsWith(EACH)) return toPath(rest.slice(1));
    if (this.alias !== null && rest.startsWith('.') && first !== '@metadata') {
      throw this.error(`Unknown alias '${first}'. Start the path with '${this.alias}.'.`, token);
    }
    return toPath(first + rest);
  }

  field(): Field {
    const token = this.peek();
    if (this.accept('id', '(')) {
      this.closeAfterAlias();
      return { kind: 'id', name: 'id()' };
    }
    const aggregate = (['count', 'sum', 'key'] as const).find((name) => this.accept(name, '('));
    if (!aggregate) return this.path();
    if (!this.grouped) throw this.error(`${aggregate}() needs a 'group by' clause. Add one.`, token);
    if (aggregate === 'sum') {
      const of = this.path();
      this.expect(')');
      return { kind: 'sum', name: of.name, of };
    }
    this.closeAfterAlias();
    return { kind: aggregate, name: aggregate === 'count' ? 'Count' : 'Key' };
  }

  /** Whether a value comes next that cannot be taken for a quoted field. */
  seesUnquotedValue(): boolean {
    const { kind, text } = this.peek();
    return (
      kind === 'number' || kind === 'parameter' || (kind === 'word' && Object.hasOwn(LITERALS, text.toLowerCase()))
    );
  }

  value(): JsonValue {
    const token = this.peek();
    const { kind, text } = token;
    if (kind === 'word' && this.peek(1).text === '(') throw this.misplacedFunction(text, token);
    if (kind !== 'string' && !this.seesUnquotedValue()) throw this.expected('a value or a $parameter');
    this.next();
    if (kind === 'string') return text;
    if (kind === 'number') return toNumber(text);
    const value = kind === 'word' ? getMember(LITERALS, text.toLowerCase()) : getMember(this.parameters, text);
    if (value !== undefined) return value;
    throw this.error(`Value of parameter '${text}' was not provided. Add it to the query's parameters.`, token);
  }

  singleValue(): JsonValue {
    const token = this.peek();
    const value = this.value();
    if (!Array.isArray(value)) return value;
    throw this.error(`Parameter '${token.text}' is an array. Compare a field with several values using 'in'.`, token);
  }

  text(what: string): string {
    const token = this.peek();
    const value = this.value();
    if (typeof value === 'string') return value;
    throw this.expected(`${what} to be a string`, token);
  }

  operand(): Operand {
    const operand = this.call();
    if (!operand) return { kind: 'constant', value: this.singleValue() };
    this.expect(')');
    if (this.sees('.')) throw this.unmodelled("a member of a function's result");
    return operand;
  }

  /** Reads up to the closing parenthesis. */
  private call(): Operand | null {
    if (this.accept('cmpxchg', '(')) return { kind: 'cmpxchg', key: this.text('the key of cmpxchg()') };
    if (this.accept('today', '(')) return { kind: 'now', offset: [0, 0, 0] };
    if (!this.accept('now', '(')) return null;
    const token = this.peek();
    const offset = this.sees(')') ? [] : parseTimeOffset(this.text('the offset of now()'));
    if (offset) return { kind: 'now', offset };
    throw this.expected("an offset such as '-7d' or '+1y6mo', with its units from largest to smallest", token);
  }

  private continuesPath(): boolean {
    const { kind, text } = this.peek(1);
    return kind === 'symbol' && (text === '.' || text === EACH);
  }

  private restOfPath(start: string): string {
    let path = start;
    for (;;) {
      if (this.accept(EACH)) path += EACH;
      else if (this.sees('[')) throw this.unmodelled('a position or key in brackets');
      else if (!this.accept('.')) return path;
      else if (['word', 'string'].includes(this.peek().kind)) path += `.${this.next().text}`;
      else throw this.expected('a field');
    }
  }

  private closeAfterAlias(): void {
    const { kind, text } = this.peek();
    if (kind === 'word' && text === this.alias) this.next();
    this.expect(')');
  }

  private misplacedFunction(name: string, token: Token): ServerError {
    const lower = name.toLowerCase();
    if (UNMODELLED_FUNCTIONS.test(lower)) return this.unmodelled(`${name}()`, token);
    if (MODELLED_FUNCTIONS.test(lower)) return this.unmodelled(`${name}() in this place`, token);
    return this.error(`Unknown function ${name}(). Check its spelling.`, token);
  }
}

/** As in RavenDB, dots and brackets divide a path inside quotes too. */
function toPath(name: string): Path {
  const steps = name.replaceAll(EACH, `.${EACH}`).split('.');
  return { kind: 'path', name, steps: name === '' ? [] : steps };
}

function toNumber(literal: string): number | ExactNumber {
  const text = literal.replaceAll('_', '').replace(/^(-?)0+(?=\d)/, '$1');
  return String(Number(text)) === text ? Number(text) : new ExactNumber(text);
}
