import { ExactNumber, type JsonObject, type JsonValue } from '../wire/json.js';
import type { Expected, Field } from './class-plan.js';
import { formatDate, parseIsoDate } from './dates.js';
import { classOf, kindOf, type Members } from './entity-type.js';
import { isPair } from './hints.js';
import { alignNumbers, hugeNumbersIn, isHuge, readsAs, writeBigInt } from './numbers.js';
import { dictionaries, Origin, Origins, type Source } from './origins.js';
import { hintPath, type Step, type Trail } from './trail.js';
import { writeObject, type Before, type WriteContext } from './write-object.js';

/** The version of a document that is stored now. */
export interface Stored {
  readonly content: JsonValue;
  readonly source: Source;
}

/**
 * Turns live values into JSON. Whatever the program has not changed comes out as the very JSON value that was stored,
 * so an unchanged document is recognised by identity.
 */
export class Writer implements WriteContext {
  /** Paths and their types, in turn. */
  readonly hints: string[] = [];
  /** The origins that will hold once the result has been saved. */
  renewals: Map<object, Origin> | undefined;
  private readonly ancestors: object[] = [];
  private hugeNumbers: Map<number, JsonValue> | undefined;

  /** Given the source of a document that has just been read, it records the baselines of that document's objects. */
  constructor(
    readonly source: Source,
    private readonly previous: Stored | null,
    readonly trail: Trail,
    private readonly utc: boolean,
    readonly idProperty?: string,
  ) {}

  /** An entity, without its id property and its metadata. */
  root(entity: object): JsonObject {
    const kind = kindOf(entity);
    if (kind !== 'Object') throw new Error(`a document must be an object, not ${kind}. Wrap it in one.`);
    return this.unnamed(entity, this.previous?.content);
  }

  /** A compare-exchange value. */
  payload(value: unknown, before: Before): JsonValue {
    this.trail.push('Object');
    return kindOf(value) === 'Object' ? this.unnamed(value as object, before) : this.value(value, before);
  }

  value(value: unknown, before: Before, expected?: Expected, field?: Field): JsonValue {
    if (typeof value === 'string' || typeof value === 'boolean') return value;
    if (typeof value === 'number') return this.number(value, before);
    if (typeof value === 'bigint') return writeBigInt(value, before);
    if (value === null || value === undefined) return null;
    if (typeof value !== 'object') throw new Error(`JSON has no ${typeof value}. Remove it, or use @Exclude.`);
    if (this.ancestors.includes(value)) throw new Error('this closes a cycle. Store an id here, or use @Exclude.');

    this.ancestors.push(value);
    const json = this.composite(value, before, expected, field);
    this.ancestors.pop();
    return json;
  }

  renew(value: object, origin: Origin): void {
    (this.renewals ??= new Map()).set(value, origin);
  }

  /** An object whose class is named elsewhere than in the hints. */
  private unnamed(value: object, before: Before): JsonObject {
    this.ancestors.push(value);
    const origin = Origins.get(value);
    return writeObject(this, value as Members, origin?.json ?? before, this.own(origin));
  }

  private number(value: number, before: Before): JsonValue {
    if (readsAs(before, value)) return before as JsonValue;
    const digits = isHuge(value) && (this.hugeNumbers ??= hugeNumbersIn(this.previous?.content ?? null)).get(value);
    if (!digits && !Number.isFinite(value)) throw new Error(`JSON has no ${value}. Set a finite number, or null.`);
    return digits || value;
  }

  private composite(value: object, before: Before, expected?: Expected, field?: Field): JsonValue {
    const origin = Origins.get(value);
    const own = this.own(origin);
    const stored = origin ? origin.json : before;
    // A value that was stored with no hint gets none, as long as its place says what it is.
    const unhinted = own && !own.hint && expected;
    const kind = kindOf(value);
    if (kind === 'Object') {
      if (value instanceof ExactNumber) return value;
      const hint = this.hint(unhinted ? undefined : (own?.hint ?? classOf(value)?.name));
      return writeObject(this, value as Members, stored, own, hint, expected);
    }
    if (kind === 'Date') return this.date(value as Date, before, origin, expected);
    if (kind !== 'Array' && kind !== 'Set' && kind !== 'Map') {
      const { toJSON } = value as { toJSON?: () => unknown };
      if (toJSON && !ArrayBuffer.isView(value)) return this.value(toJSON.call(value), before);
      throw new Error(`JSON has no ${kind}. Convert it with @Transform, or use @Exclude.`);
    }

    const map = kind === 'Map' ? (value as Map<string, unknown>) : undefined;
    let json: JsonValue;
    let hint: string | undefined;
    // A transform that reads a Map back expects the object that class-transformer would have written.
    if (map && (dictionaries.has(stored as JsonObject) || field?.toClass.length) && [...map.keys()].every(isKey)) {
      json = writeObject(this, Object.fromEntries(map), stored, undefined, undefined, undefined, expected);
      dictionaries.add(json);
    } else {
      const items = Array.isArray(stored) ? stored : undefined;
      hint = this.hint(kind === 'Array' || (kind === 'Set' && unhinted) ? undefined : kind);
      json = reuse(
        map ? this.pairs(map, items, expected) : this.items(value as unknown[], items, hint, expected),
        items,
      );
    }
    if (json !== own?.json) this.renew(value, new Origin(this.source, json, hint));
    return json;
  }

  private date(date: Date, before: Before, origin: Origin | undefined, expected?: Expected): JsonValue {
    const time = date.getTime();
    let json: Before;
    let hint: Before;
    if (origin?.time === time && (this.own(origin) || /\.\d{7}Z$/.test(origin.json as string))) {
      ({ json, hint } = origin);
    } else if (typeof before === 'string' && parseIsoDate(before, this.utc) === time) {
      json = before;
      hint = this.previous?.source.hints[hintPath(this.trail)];
    }
    // Text that stays gets a hint only if it needs one, and never one that the official client would fail on.
    if (json === undefined || hint === 'date' || (!expected && /\.\d{3,7}Z?$/.test(json as string))) this.hint('date');
    return json ?? formatDate(date);
  }

  private items(list: Iterable<unknown>, stored: JsonValue[] = [], hint?: string, expected?: Expected): JsonValue[] {
    const items: unknown[] = Array.isArray(list) ? list : [...list];
    const before = alignNumbers(items, stored);
    const json = new Array<JsonValue>(items.length);
    for (let index = 0; index < items.length; index++) {
      json[index] = this.item(hint ? ['$SET', index] : index, items[index], before[index], expected);
    }
    return json;
  }

  private pairs(map: Map<unknown, unknown>, stored: JsonValue[] = [], expected?: Expected): JsonValue[] {
    const pairs = stored.filter(isPair);
    const byKey = new Map<unknown, JsonValue[]>(pairs.map((pair) => [pair[0]?.valueOf(), pair]));
    return Array.from(map, ([key, value], index) => {
      const pair = byKey.get(key) ?? pairs[index];
      const keyJson = this.item(['$MAPKEY', index], key, pair?.[0]);
      return reuse([keyJson, this.item(['$MAP', index], value, pair?.[1], expected)], pair);
    });
  }

  private item(step: Step, value: unknown, before: Before, expected?: Expected): JsonValue {
    this.trail.push(step);
    const json = this.value(value, before, expected);
    this.trail.pop();
    return json;
  }

  /** Unmapped members and defaults belong to one document: an object put into another takes only its spelling along. */
  private own(origin: Origin | undefined): Origin | undefined {
    return origin?.source.owner === this.source.owner ? origin : undefined;
  }

  private hint(type: string | undefined): string | undefined {
    if (type) this.hints.push(hintPath(this.trail), type);
    return type;
  }
}

function isKey(key: unknown): boolean {
  return typeof key === 'string' || typeof key === 'number';
}

function reuse(items: JsonValue[], stored: JsonValue[] | undefined): JsonValue[] {
  return stored?.length === items.length && items.every((item, index) => item === stored[index]) ? stored : items;
}
