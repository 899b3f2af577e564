import { TransformationType } from 'class-transformer';
import { ExactNumber, getMember, setMember, type JsonObject, type JsonValue } from '../wire/json.js';
import { declaredType, planOf, type Expected, type Field } from './class-plan.js';
import type { MappingConventions } from './conventions.js';
import { mayBeIsoDate, parseIsoDate } from './dates.js';
import { classOf, kindOf, type EntityType, type Members } from './entity-type.js';
import { isPair } from './hints.js';
import { dictionaries, Origin, Origins, type Source } from './origins.js';
import { hintPath, type Step, type Trail } from './trail.js';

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
  private hasArrayHints: boolean | undefined;
  private copies: Map<JsonObject, object> | undefined;

  constructor(
    private readonly conventions: MappingConventions,
    private readonly source: Source,
    private readonly trail: Trail,
  ) {
    this.mayDiffer = this.hasHints = hasKey(source.hints, '');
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
    for (const key in json) {
      if (!Object.prototype.hasOwnProperty.call(json, key)) continue;
      const field = type && plan.byKey.get(key);
      const property = field ? field.property : key;
      const reads = property !== skipped && (field ? field.reads : !plan.closed);
      const initial = reads && type && !field?.accessor ? target[property] : undefined;
      if (!reads || (typeof initial === 'function' && Object.hasOwn(target, property))) {
        this.mayDiffer = true;
        continue;
      }
      const member = json[key] as JsonValue;
      if (!field && !expected && typeof member !== 'object' && typeof initial !== 'object' && !mayBeIsoDate(member)) {
        setMember<unknown>(target, key, member);
        continue;
      }
      this.trail.push(key);
      setMember(
        target,
        property,
        field ? this.field(field, json, initial, target) : this.value(member, expected, initial),
      );
      this.trail.pop();
    }
    for (const field of plan.implicit) {
      if (!field.exposed || !field.reads || field.property === skipped || Object.hasOwn(json, field.key)) continue;
      this.trail.push(field.key);
      const value = this.transform(field, undefined, json);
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

  private field(field: Field, owner: JsonObject, initial: unknown, target: object): unknown {
    const json = owner[field.key] as JsonValue;
    if (!field.type) {
      // A transform with no @Type expects the stored JSON, as class-transformer would hand it over.
      const value = field.toClass.length
        ? this.value(json, undefined, undefined, false)
        : this.value(json, undefined, initial);
      return this.transform(field, value, owner);
    }
    const { typeFunction, options } = field.type;
    const type = declaredType(field.type, typeFunction?.length ? this.copyOf(owner) : {}, target);
    const container = [type, field.type.reflectedType].find(isCollectionType);
    return this.transform(field, this.value(json, { type, options }, container ? new container() : initial), owner);
  }

  private transform(field: Field, value: unknown, owner: JsonObject): unknown {
    const type = TransformationType.PLAIN_TO_CLASS;
    for (const transform of field.toClass) {
      value = transform({ value, key: field.property, obj: this.copyOf(owner), type, options: {} });
    }
    return value;
  }

  /** What the model's code is shown of a stored object, so that it can neither change nor keep the original. */
  private copyOf(json: JsonObject): object {
    const copy = this.copies?.get(json) ?? (plainCopy(json) as object);
    (this.copies ??= new Map()).set(json, copy);
    return copy;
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
    const hint = hinted && mayBeIsoDate(value) ? this.hint() : undefined;
    if (!declared && kind !== 'Date' && hint !== 'date') return value;

    let time = typeof value === 'string' ? parseIsoDate(value, this.conventions.storeDatesInUtc) : NaN;
    if (Number.isNaN(time)) {
      if (!declared) return value;
      time = new Date(value as string).getTime();
      if (Number.isNaN(time)) throw new Error('the stored value is not a date. Mend it, or read it with @Transform.');
    }
    const date = new Date(time);
    Origins.set(date, Object.assign(new Origin(this.source, json, hint), { time }));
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
    let hint = hints[path];
    // Older official clients wrote `lines[]` for every item of an array.
    if (!hint && (this.hasArrayHints ??= hasKey(hints, '[]'))) hint = hints[path.replace(/\.\d+\b/g, '[]')];
    return typeof hint === 'string' ? hint : undefined;
  }

  private remember<T extends object>(value: T, json: JsonValue, hint?: string): T {
    Origins.set(value, new Origin(this.source, json, hint));
    return value;
  }
}

/** Whether any key contains `part`, told without listing them. */
function hasKey(object: JsonObject, part: string): boolean {
  for (const key in object) if (key.includes(part)) return true;
  return false;
}

/** What `@Type` may name without meaning that an object is to be made of it. */
const BUILT_INS: unknown[] = [Object, Array, Map, Set, String, Number, Boolean, BigInt, Date];

function isCollectionType(type: unknown): type is EntityType<object> {
  const prototype = (type as { prototype?: unknown } | undefined)?.prototype;
  return type === Map || type === Set || prototype instanceof Array;
}
