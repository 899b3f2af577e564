import { TransformationType, type TypeMetadata } from 'class-transformer';
import {
  ExactNumber,
  getMember,
  isJsonObject,
  jsonEquals,
  setMember,
  type JsonObject,
  type JsonValue,
} from '../wire/json.js';
import { declaredType, planOf, type ClassPlan, type Field } from './class-plan.js';
import { formatDate, parseIsoDate } from './dates.js';
import { classOf, kindOf, type EntityType } from './entity-type.js';
import { carryHints, type Hint } from './hints.js';
import { mergeMembers } from './merge.js';
import { alignNumbers, hugeNumbersIn, isHuge, readsAs, writeBigInt } from './numbers.js';
import { dictionaries, origins, type Origin, type Source } from './origins.js';
import { isPair } from './reader.js';
import { childPath, hintPath, type Step, type Trail } from './trail.js';

type Members = Record<string, unknown>;

/** What was stored in a value's place, if anything. */
type Before = JsonValue | undefined;

/** What `@Type` says of a value, or of the items of a collection. */
interface Expected {
  readonly type: unknown;
  readonly options: TypeMetadata['options'];
}

const NOTHING: JsonObject = {};
const PAYLOAD: Expected = { type: undefined, options: {} };

/**
 * Turns live values into JSON. Whatever the program has not changed comes out as the very JSON value that was stored,
 * so an unchanged document is recognised by identity.
 */
export class Writer {
  readonly hints: Hint[] = [];
  /** The origins that will hold once the result has been saved. */
  readonly renewals: [object, Origin][] = [];
  private readonly ancestors: object[] = [];
  private hugeNumbers: Map<number, JsonValue> | undefined;

  /** Given the source of a document that has just been read, it records the baselines of that document's objects. */
  constructor(
    private readonly source: Source,
    private readonly previous: { readonly content: JsonValue; readonly hints: JsonObject } | undefined,
    private readonly trail: Trail,
    private readonly utc: boolean,
  ) {}

  /** An entity, without its id property and its metadata. */
  root(entity: object, idProperty: string | undefined): JsonObject {
    if (kindOf(entity) !== 'Object')
      throw new Error(`a document must be an object, not ${kindOf(entity)}. Wrap it in one.`);
    this.ancestors.push(entity);
    const origin = origins.get(entity);
    return this.object(
      entity as Members,
      this.previous?.content ?? origin?.json,
      this.own(origin),
      undefined,
      idProperty,
    );
  }

  /** A compare-exchange value. Whoever reads it names its class, so that needs no hint. */
  payload(value: unknown, before: Before): JsonValue {
    return this.item('Object', value, before, kindOf(value) === 'Object' ? PAYLOAD : undefined);
  }

  value(value: unknown, before: Before, expected?: Expected, field?: Field): JsonValue {
    if (typeof value === 'string' || typeof value === 'boolean') return value;
    if (typeof value === 'number') return this.number(value, before);
    if (typeof value === 'bigint') return writeBigInt(value, before);
    if (value === null || value === undefined) return null;
    if (typeof value !== 'object') throw new Error(`a ${typeof value} cannot be stored. Remove it, or use @Exclude.`);
    if (this.ancestors.includes(value))
      throw new Error('the object contains itself. Store an id here, or use @Exclude.');

    this.ancestors.push(value);
    const json = this.composite(value, before, expected, field);
    this.ancestors.pop();
    return json;
  }

  private number(value: number, before: Before): JsonValue {
    if (readsAs(before, value)) return before as JsonValue;
    if (isHuge(value)) {
      const digits = (this.hugeNumbers ??= hugeNumbersIn(this.previous?.content ?? null)).get(value);
      if (digits) return digits;
    }
    if (!Number.isFinite(value)) throw new Error(`JSON has no ${value}. Set a finite number, or null.`);
    return value;
  }

  private composite(value: object, before: Before, expected?: Expected, field?: Field): JsonValue {
    const origin = origins.get(value);
    const own = this.own(origin);
    const kind = Array.isArray(value) ? 'Array' : kindOf(value);
    if (kind === 'Date') return this.date(value as Date, before, origin, expected);

    const stored = origin ? origin.json : before;
    if (kind === 'Object') {
      return value instanceof ExactNumber ? value : this.object(value as Members, stored, own, expected);
    }
    if (kind !== 'Array' && kind !== 'Set' && kind !== 'Map') {
      const { toJSON } = value as { toJSON?: () => unknown };
      if (toJSON && !ArrayBuffer.isView(value)) return this.value(toJSON.call(value), before);
      throw new Error(`JSON has no ${kind}. Convert it with @Transform, or use @Exclude.`);
    }
    const map = value as Map<unknown, unknown>;
    // A transform that reads a Map back expects the object that class-transformer would have written.
    const wantsObject = kind === 'Map' && (dictionaries.has(stored as JsonObject) || !!field?.toClass.length);
    if (wantsObject && [...map.keys()].every((key) => typeof key === 'string' || typeof key === 'number')) {
      const json = this.object(
        Object.fromEntries(map as Map<string, unknown>),
        stored,
        undefined,
        undefined,
        undefined,
        expected,
      );
      dictionaries.add(json);
      return this.renew(value, own, json);
    }

    const items = Array.isArray(stored) ? stored : undefined;
    const hint = kind === 'Array' || (own && items && !own.hint && expected) ? undefined : kind;
    this.hint(hint);
    const written =
      kind === 'Map'
        ? this.pairs(map, items ?? [], expected)
        : this.items(value as unknown[], items ?? [], hint, expected);
    return this.renew(value, own, reuse(written, items), hint);
  }

  private date(date: Date, before: Before, origin: Origin | undefined, expected?: Expected): JsonValue {
    const time = date.getTime();
    let json: Before;
    let hint: Before;
    if (origin?.time === time && (this.own(origin) || /\.\d{7}Z$/.test(origin.json as string))) {
      ({ json, hint } = origin);
    } else if (typeof before === 'string' && parseIsoDate(before, this.utc) === time) {
      json = before;
      hint = this.previous?.hints[hintPath(this.trail)];
    }
    // Text that stays is given a hint only if it needs one, and never one that makes the official client fail to parse it.
    const fresh = json === undefined || (!expected && /\.\d{3,7}Z?$/.test(json as string));
    if (fresh || hint === 'date') this.hint('date');
    return json ?? formatDate(date);
  }

  private items(
    collection: unknown[],
    stored: JsonValue[],
    hint: string | undefined,
    expected?: Expected,
  ): JsonValue[] {
    const items = Array.isArray(collection) ? collection : [...(collection as Set<unknown>)];
    const before = alignNumbers(items, stored);
    const json: JsonValue[] = [];
    for (let index = 0; index < items.length; index++) {
      json.push(this.item(hint ? ['$SET', index] : index, items[index], before[index], expected));
    }
    return json;
  }

  private pairs(map: Map<unknown, unknown>, stored: JsonValue[], expected?: Expected): JsonValue[] {
    const pairs = stored.filter(isPair);
    const byKey = new Map<unknown, JsonValue[]>(pairs.map((pair) => [pair[0]?.valueOf(), pair]));
    return Array.from(map, ([key, value], index) => {
      const pair = byKey.get(key) ?? pairs[index];
      return reuse(
        [this.item(['$MAPKEY', index], key, pair?.[0]), this.item(['$MAP', index], value, pair?.[1], expected)],
        pair,
      );
    });
  }

  private item(step: Step, value: unknown, before: Before, expected?: Expected): JsonValue {
    this.trail.push(step);
    const json = this.value(value, before, expected);
    this.trail.pop();
    return json;
  }

  private object(
    value: Members,
    before: Before,
    origin?: Origin,
    expected?: Expected,
    idProperty?: string,
    itemExpected?: Expected,
  ): JsonObject {
    const stored = isJsonObject(before) ? ((origin?.json as JsonObject) ?? before) : NOTHING;
    const storedKeys = Object.keys(stored);
    const isRoot = this.trail.length === 0;
    const actual = classOf(value);
    const hint =
      isRoot || expected === PAYLOAD ? undefined : origin && (origin.hint || expected) ? origin.hint : actual?.name;
    this.hint(hint);

    const discriminator = expected?.options.discriminator;
    const subtype = discriminator?.subTypes.find((sub) =>
      actual ? sub.value === actual : sub.name === value[discriminator.property],
    );
    // A plain object in a typed place will be read as that type, so it is written by that type's rules.
    const type = actual ?? ((subtype?.value ?? expected?.type) as EntityType<object> | undefined);
    const plan = planOf(type);
    const learning = origin?.source === this.source;
    const now: JsonObject = {};
    let untouched: string[] | undefined;
    let count = 0;
    let inOrder = true;
    let same = stored !== NOTHING;

    for (const property of propertiesOf(value, plan, stored, subtype && discriminator?.property)) {
      const field = type && plan.byProperty.get(property);
      const isTag = !!subtype && property === discriminator?.property;
      if (!isTag && !(field ? field.writes : !plan.closed)) continue;
      if (isRoot && idProperty !== undefined && (property === idProperty || property === '@metadata')) continue;

      const key = field && !isTag ? field.key : property;
      const placed = storedKeys[count] === key;
      const old = placed ? stored[key] : getMember(stored, key);
      const hintCount = this.hints.length;
      this.trail.push(key);
      const json = isTag ? subtype.name : this.member(value, property, field, old, now, itemExpected);
      this.trail.pop();
      if (json === undefined) continue;

      setMember(now, key, json);
      count++;
      inOrder &&= placed;
      same &&= json === old;
      const was = learning ? json : origin?.baseline && getMember(origin.baseline, key);
      if (was !== undefined && (was !== old || field?.toClass.length) && jsonEquals(json, was)) {
        this.hints.length = hintCount;
        (untouched ??= []).push(key);
      }
    }

    if (!untouched && (inOrder ? count === storedKeys.length : storedKeys.length === 0) && !origin?.baseline) {
      return this.renew(value, origin, same ? stored : now, hint);
    }
    const path = hintPath(this.trail);
    if (learning) Object.assign(origin, { baseline: now, path });
    const json = mergeMembers(stored, now, origin?.baseline, untouched, (key) => {
      if (origin)
        carryHints(
          stored[key],
          origin.source.hints,
          childPath(origin.path ?? '', key),
          childPath(path, key),
          this.hints,
        );
    });
    return this.renew(value, origin, json, hint, origin?.baseline && now, path);
  }

  /** Undefined for a member that is left out. */
  private member(
    owner: Members,
    property: string,
    field: Field | undefined,
    before: Before,
    result: object,
    expected?: Expected,
  ): Before {
    let value = owner[property];
    if (field) {
      if (typeof value === 'function' && field.exposed) value = value.call(owner);
      for (const transform of field.toPlain) {
        value = transform({ value, key: property, obj: owner, type: TransformationType.CLASS_TO_PLAIN, options: {} });
      }
      if (field.type && typeof value === 'object') {
        expected = { type: declaredType(field.type, () => owner, result), options: field.type.options };
      }
    }
    return value === undefined || typeof value === 'function' ? undefined : this.value(value, before, expected, field);
  }

  /** Unmapped members and defaults belong to one document: an object put into another takes only its spelling along. */
  private own(origin: Origin | undefined): Origin | undefined {
    return origin?.source.owner === this.source.owner ? origin : undefined;
  }

  private hint(type: string | undefined): void {
    if (type) this.hints.push([hintPath(this.trail), type]);
  }

  private renew<T extends JsonValue>(
    value: object,
    own: Origin | undefined,
    json: T,
    hint?: string,
    baseline?: JsonObject,
    path?: string,
  ): T {
    if (json !== own?.json) this.renewals.push([value, { source: this.source, json, hint, baseline, path }]);
    return json;
  }
}

/** The own members, then the exposed getters, the accessors that the document has a member for, and a discriminator. */
function propertiesOf(value: object, plan: ClassPlan, stored: JsonObject, tag: string | undefined): Iterable<string> {
  const own = Object.keys(value);
  if (!plan.implicit.length && tag === undefined) return own;
  const implicit = plan.implicit.filter((field) => field.exposed || Object.hasOwn(stored, field.key));
  return new Set([...own, ...implicit.map((field) => field.property), ...(tag === undefined ? [] : [tag])]);
}

function reuse(items: JsonValue[], stored: JsonValue[] | undefined): JsonValue[] {
  return stored?.length === items.length && items.every((item, index) => item === stored[index]) ? stored : items;
}
