import { TransformationType } from 'class-transformer';
import { getMember, isJsonObject, jsonEquals, setMember, type JsonObject, type JsonValue } from '../wire/json.js';
import { declaredType, planOf, type ClassPlan, type Expected, type Field } from './class-plan.js';
import { classOf, type EntityType, type Members } from './entity-type.js';
import { carryHints } from './hints.js';
import { mergeMembers } from './merge.js';
import { Origin, type Source } from './origins.js';
import { childPath, hintPath, type Trail } from './trail.js';

/** What was stored in a value's place, if anything. */
export type Before = JsonValue | undefined;

/** What writing an object needs of the writer. */
export interface WriteContext {
  readonly source: Source;
  readonly trail: Trail;
  readonly hints: string[];
  /** The root's property that is not part of the document. */
  readonly idProperty?: string;
  value(value: unknown, before: Before, expected?: Expected, field?: Field): JsonValue;
  renew(value: object, origin: Origin): void;
}

const NOTHING: JsonObject = {};

/**
 * Writes the members of a plain object or an instance, and merges them with what is stored.
 * @param origin where the object came from, if that is this document.
 * @param expected what `@Type` says of the object, and `ofMembers` what it says of a dictionary's values.
 */
export function writeObject(
  context: WriteContext,
  value: Members,
  before: Before,
  origin?: Origin,
  hint?: string,
  expected?: Expected,
  ofMembers?: Expected,
): JsonObject {
  const stored = isJsonObject(before) ? before : NOTHING;
  const actual = classOf(value);
  const tag = expected?.options?.discriminator?.property;
  const subtype = tag === undefined ? undefined : subtypeOf(value, actual, expected);
  // A plain object in a typed place will be read as that type, so it is written by that type's rules.
  const plan = planOf(actual ?? ((subtype?.value ?? expected?.type) as EntityType<object> | undefined));
  const { hints, source, trail } = context;
  const idProperty = trail.length ? undefined : context.idProperty;
  const learning = origin?.source === source;
  const storedKeys = Object.keys(stored);
  const now: JsonObject = {};
  let untouched: string[] | undefined;
  let count = 0;
  let inOrder = true;
  let same = stored !== NOTHING;
  for (const property of propertiesOf(value, plan, stored, subtype && tag)) {
    const isTag = !!subtype && property === tag;
    const field = isTag ? undefined : plan.byProperty.get(property);
    if (!isTag && !(field ? field.writes : !plan.closed)) continue;
    if (idProperty && (property === idProperty || property === '@metadata')) continue;

    const key = field ? field.key : property;
    const placed = storedKeys[count] === key;
    const old = placed ? stored[key] : getMember(stored, key);
    const hintCount = hints.length;
    trail.push(key);
    const json = isTag ? subtype.name : writeMember(context, value, property, field, old, now, ofMembers);
    trail.pop();
    if (json === undefined) continue;

    setMember(now, key, json);
    count++;
    inOrder &&= placed;
    same &&= json === old;
    const was = learning ? json : origin?.baseline && getMember(origin.baseline, key);
    if (was !== undefined && (was !== old || field?.toClass.length) && jsonEquals(json, was)) {
      hints.length = hintCount;
      (untouched ??= []).push(key);
    }
  }

  if (!untouched && !origin?.baseline && (inOrder ? count === storedKeys.length : !storedKeys.length)) {
    if (!same) context.renew(value, new Origin(source, now, hint));
    return same ? stored : now;
  }
  const path = hintPath(trail);
  if (learning) Object.assign(origin, { baseline: now, path });
  const { json, kept } = mergeMembers(stored, now, origin?.baseline, untouched);
  for (const key of kept) {
    const from = childPath(origin?.path ?? '', key);
    carryHints(stored[key], origin?.source.hints ?? NOTHING, from, childPath(path, key), hints);
  }
  if (json !== stored)
    context.renew(value, Object.assign(new Origin(source, json, hint), origin?.baseline && { baseline: now, path }));
  return json;
}

/** Undefined for a member that is left out. */
export function writeMember(
  context: WriteContext,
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
      expected = { type: declaredType(field.type, owner, result), options: field.type.options };
    }
  }
  return value === undefined || typeof value === 'function' ? undefined : context.value(value, before, expected, field);
}

function subtypeOf(value: Members, actual: unknown, expected?: Expected): { name: string; value: unknown } | undefined {
  const discriminator = expected?.options?.discriminator;
  return discriminator?.subTypes.find((sub) =>
    actual ? sub.value === actual : sub.name === value[discriminator.property],
  );
}

/** The own members, then the exposed getters, the accessors that the document has a member for, and a discriminator. */
function propertiesOf(value: object, plan: ClassPlan, stored: JsonObject, tag: string | undefined): string[] {
  const properties = Object.keys(value);
  for (const { property, key, exposed } of plan.implicit) {
    if ((exposed || Object.hasOwn(stored, key)) && !properties.includes(property)) properties.push(property);
  }
  if (tag !== undefined && !properties.includes(tag)) properties.push(tag);
  return properties;
}
