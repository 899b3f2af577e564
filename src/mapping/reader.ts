import { TransformationType, type TypeMetadata } from 'class-transformer';
import { ExactNumber, getMember, setMember, type JsonObject, type JsonValue } from '../wire/json.js';
import { declaredType, planOf, type Field } from './class-plan.js';
import type { MappingConventions } from './conventions.js';
import { parseIsoDate } from './dates.js';
import { classOf, kindOf, type EntityType } from './entity-type.js';
import { dictionaries, origins, type Source } from './origins.js';
import { hintPath, type Step, type Trail } from './trail.js';

type Members = Record<string, unknown>;

/** What a class says of a value, or of the items of a collection. */
interface Expected {
  readonly type?: unknown;
  readonly options?: TypeMetadata['options'];
}

/** A copy with ordinary numbers and objects. */
export function plainCopy(json: JsonValue): unknown {
  if (json === null || typeof json !== 'object') return json;
  if (json instanceof ExactNumber) return json.valueOf();
  if (Array.isArray(json)) return json.map(plainCopy);
  return Object.fromEntries(Object.entries(json).map(([key, member]) => [key, plainCopy(member)]));
}

/** Turns one stored document into live values, and notes the origin of each. */
export class Reader {
  /** Whether the result may serialise to something other than what was read. */
  mayDiffer: boolean;
  private readonly hasHints: boolean;
  private readonly hasArrayHints: boolean;

  constructor(
    private readonly conventions: MappingConventions,
    private readonly source: Source,
    private readonly trail: Trail,
  ) {
    const paths = Object.keys(source.hints);
    this.mayDiffer = this.hasHints = paths.length > 0;
    this.hasArrayHints = paths.some((path) => path.includes('[]'));
  }

  /** An instance of the class that the metadata names if that fits `declared`, else of `declared`, else plain. */
  create(declared: unknown, name: unknown): Members {
    const named = typeof name === 'string' ? this.conventions.getJsTypeByDocumentType(name) : null;
    const isClass = typeof declared === 'function' && !BUILT_INS.includes(declared);
    const type = isClass && !(named?.prototype instanceof declared) ? (declared as EntityType<object>) : named;
    if (!type) return {};
    try {
      return new type() as Members;
    } catch (cause) {
      const problem = `new ${type.name}() threw "${String(cause)}". Loading needs a constructor that works without arguments.`;
      throw new Error(problem, { cause });
    }
  }

  /** Sets the members of `target`, all but the property `skipped`. */
  fill(target: Members, json: JsonObject, hint?: string, skipped?: string, expected?: Expected): Members {
    const type = classOf(target);
    const plan = planOf(type);
    let copy: object | undefined;
    const plain = (): object => (copy ??= plainCopy(json) as object);
    for (const key of Object.keys(json)) {
      const field = type && plan.byKey.get(key);
      const property = field ? field.property : key;
      if (property === skipped || !(field ? field.reads : !plan.closed)) {
        this.mayDiffer = true;
        continue;
      }
      this.trail.push(key);
      const initial = type && !field?.accessor ? target[property] : undefined;
      if (typeof initial !== 'function' || !Object.hasOwn(target, property)) {
        const member = json[key] as JsonValue;
        const value = field ? this.field(field, member, initial, target, plain) : this.value(member, expected, initial);
        setMember(target, property, value);
      }
      this.trail.pop();
    }
    for (const field of plan.implicit) {
      if (!field.exposed || !field.reads || field.property === skipped || Object.hasOwn(json, field.key)) continue;
      this.trail.push(field.key);
      const value = this.transform(field, undefined, plain);
      if (value !== undefined) target[field.property] = value;
      this.trail.pop();
    }
    this.mayDiffer ||= !!type;
    return this.remember(target, json, hint);
  }

  item(step: Step, json: JsonValue, expected?: Expected): unknown {
    this.trail.push(step);
    const value = this.value(json, expected);
    this.trail.pop();
    return value;
  }

  private field(field: Field, json: JsonValue, initial: unknown, target: object, plain: () => object): unknown {
    if (!field.type) {
      // A transform with no @Type expects the stored JSON, as class-transformer would hand it over.
      const value = field.toClass.length
        ? this.value(json, undefined, undefined, false)
        : this.value(json, undefined, initial);
      return this.transform(field, value, plain);
    }
    const type = declaredType(field.type, plain, target);
    const container = [type, field.type.reflectedType].find(isCollectionType);
    const value = this.value(json, { type, options: field.type.options }, container ? new container() : initial);
    return this.transform(field, value, plain);
  }

  private transform(field: Field, value: unknown, plain: () => object): unknown {
    for (const transform of field.toClass) {
      value = transform({
        value,
        key: field.property,
        obj: plain(),
        type: TransformationType.PLAIN_TO_CLASS,
        options: {},
      });
    }
    return value;
  }

  /** `like` is a value of the wanted kind, such as the property's default. */
  private value(json: JsonValue, expected?: Expected, like?: unknown, hinted = this.hasHints): unknown {
    if (json === null) return null;
    const type = expected?.type;
    const kind = typeof like === 'object' ? kindOf(like) : undefined;
    if (typeof json !== 'object' || json instanceof ExactNumber) return this.scalar(json, type, kind, hinted);

    const hint = hinted ? this.hint() : undefined;
    if (Array.isArray(json))
      return this.collection(json, expected, like, hint === 'Map' || hint === 'Set' ? hint : undefined);
    if (kind === 'Map') {
      dictionaries.add(json);
      const members = this.fill({}, json, undefined, undefined, expected);
      return this.remember(new Map(Object.keys(json).map((key) => [key, members[key]])), json);
    }
    const discriminator = expected?.options?.discriminator;
    const subtype = discriminator?.subTypes.find(({ name }) => name === getMember(json, discriminator.property));
    const dropped = subtype && !expected?.options?.keepDiscriminatorProperty ? discriminator?.property : undefined;
    return this.fill(this.create(subtype?.value ?? type, hint), json, hint, dropped);
  }

  private scalar(
    json: string | number | boolean | ExactNumber,
    type: unknown,
    kind: string | undefined,
    hinted: boolean,
  ): unknown {
    const value = json instanceof ExactNumber ? json.valueOf() : json;
    if (type === undefined && kind === undefined && !(hinted && typeof value === 'string')) return value;
    if (type === Number) return Number(value);
    if (type === Boolean) return Boolean(value);
    if (type === String || type === BigInt) {
      const text = json instanceof ExactNumber ? json.text : String(json);
      return type === String ? text : BigInt(text);
    }
    const declared = type === Date || (type as { name?: string } | undefined)?.name === 'Date';
    // Looking at the text first spares most strings the search for a hint.
    const hint = hinted && typeof value === 'string' && /^[+-]?\d+-\d\d-/.test(value) ? this.hint() : undefined;
    if (!declared && kind !== 'Date' && hint !== 'date') return value;

    let time = typeof value === 'string' ? parseIsoDate(value, this.conventions.storeDatesInUtc) : NaN;
    if (Number.isNaN(time)) {
      if (!declared) return value;
      time = new Date(value as string).getTime();
      if (Number.isNaN(time)) throw new Error('the stored value is not a date. Mend it, or read it with @Transform.');
    }
    const date = new Date(time);
    origins.set(date, { source: this.source, json, hint, time });
    return date;
  }

  private collection(json: JsonValue[], expected: Expected | undefined, like: unknown, hint?: 'Map' | 'Set'): object {
    const kind = hint ?? (like ? kindOf(like) : 'Array');
    if (kind === 'Map' && json.every(isPair)) {
      const entries = json.map(([key, value], index): [unknown, unknown] => [
        this.item(['$MAPKEY', index], key),
        this.item(['$MAP', index], value, expected),
      ]);
      return this.remember(new Map(entries), json, hint);
    }
    const items = json.map((value, index) => this.item(hint === 'Set' ? ['$SET', index] : index, value, expected));
    if (kind === 'Set') return this.remember(new Set(items), json, hint);
    const subclass = Array.isArray(like) && classOf(like);
    return this.remember(subclass && subclass.name !== 'Array' ? Object.assign(new subclass(), items) : items, json);
  }

  private hint(): string | undefined {
    const path = hintPath(this.trail);
    const { hints } = this.source;
    // Older official clients wrote `lines[]` for every item of an array.
    const hint = hints[path] ?? (this.hasArrayHints ? hints[path.replace(/\.\d+\b/g, '[]')] : undefined);
    return typeof hint === 'string' ? hint : undefined;
  }

  private remember<T extends object>(value: T, json: JsonValue, hint?: string): T {
    origins.set(value, { source: this.source, json, hint });
    return value;
  }
}

/** What `@Type` may name without meaning that an object is to be made of it. */
const BUILT_INS: unknown[] = [Object, Array, Map, Set, String, Number, Boolean, BigInt, Date];

function isCollectionType(type: unknown): type is EntityType<object> {
  const prototype = (type as { prototype?: unknown } | undefined)?.prototype;
  return type === Map || type === Set || prototype instanceof Array;
}

export function isPair(json: JsonValue): json is [JsonValue, JsonValue] {
  return Array.isArray(json) && json.length === 2;
}
