import { ExactNumber, setMember, withMember, type JsonObject, type JsonValue } from '../wire/json.js';
import { planOf } from './class-plan.js';
import { mayBeIsoDate } from './dates.js';
import { classOf, kindOf, type Members } from './entity-type.js';
import { isHuge } from './numbers.js';
import { Origin, Origins, type Source } from './origins.js';

/**
 * A shortcut past the Writer for the commonest case: every object is still where it was loaded, and at most some
 * strings, numbers and booleans differ. The type hints then stay as they are, and what is unchanged costs no memory.
 * Each method gives undefined as soon as it meets anything else.
 */
export class ScalarEdits {
  /** The origins that will hold once the result has been saved. */
  renewals: Map<object, Origin> | undefined;

  constructor(private readonly source: Source) {}

  /** The entity without its id property, or `stored` itself if nothing differs. */
  root(entity: object, stored: JsonObject, idProperty: string): JsonObject | undefined {
    return this.composite(entity, stored, false, idProperty) as JsonObject | undefined;
  }

  /** `typed`: the value, or each of its items, has a `@Type`. */
  private value(value: unknown, stored: JsonValue, typed: boolean): JsonValue | undefined {
    if (value === stored) return stored;
    if (typeof value === 'object' && value !== null) return this.composite(value, stored, typed);
    if (stored instanceof ExactNumber) return value === stored.valueOf() ? stored : undefined;
    // Text like a date may have a hint, and a huge number may have digits elsewhere in the document.
    if ((typeof stored === 'object' && stored !== null) || mayBeIsoDate(stored)) return undefined;
    if (typeof value === 'number') return isHuge(value) || Number.isNaN(value) ? undefined : value;
    return typeof value === 'string' || typeof value === 'boolean' || value === null ? value : undefined;
  }

  private composite(value: object, stored: JsonValue, typed: boolean, idProperty?: string): JsonValue | undefined {
    const origin = Origins.get(value);
    if (!origin || origin.json !== stored || origin.baseline || origin.source.owner !== this.source.owner)
      return undefined;
    if (origin.time !== undefined) return origin.time === (value as Date).getTime() ? stored : undefined;

    let json: JsonValue | undefined;
    if (Array.isArray(value)) json = this.items(value, stored as JsonValue[], typed);
    else if (kindOf(value) === 'Object') json = this.members(value as Members, stored as JsonObject, typed, idProperty);
    if (json !== undefined && json !== stored) {
      (this.renewals ??= new Map()).set(value, new Origin(this.source, json, origin.hint));
    }
    return json;
  }

  private items(items: readonly unknown[], stored: JsonValue[], typed: boolean): JsonValue[] | undefined {
    if (items.length !== stored.length) return undefined;
    let result = stored;
    for (let index = 0; index < items.length; index++) {
      const json = this.value(items[index], stored[index] as JsonValue, typed);
      if (json === undefined) return undefined;
      if (json === stored[index]) continue;
      if (result === stored) result = stored.slice();
      result[index] = json;
    }
    return result;
  }

  private members(value: Members, stored: JsonObject, typed: boolean, idProperty?: string): JsonObject | undefined {
    const type = classOf(value);
    const { verbatim, byProperty } = planOf(type);
    // A plain object in a typed place is written by that type's rules.
    if (!verbatim || (typed && !type)) return undefined;
    let result = stored;
    let balance = 0;
    for (const key in value) {
      const member = value[key];
      if (member === undefined || (idProperty !== undefined && (key === idProperty || key === '@metadata'))) continue;
      balance++;
      const old = stored[key] as JsonValue;
      if (member === old && typeof member !== 'function') continue;
      const json = Object.hasOwn(stored, key)
        ? this.value(member, old, !!type && !!byProperty.get(key)?.type)
        : undefined;
      if (json === undefined) return undefined;
      if (json === old) continue;
      if (result === stored) result = withMember(stored, key, json);
      else setMember(result, key, json);
    }
    // eslint-disable-next-line @typescript-eslint/no-unused-vars -- counts the keys without listing them
    for (const _ in stored) balance--;
    return balance === 0 ? result : undefined;
  }
}
