import {
  getMember,
  isJsonObject,
  jsonEquals,
  objectFrom,
  setMember,
  type JsonObject,
  type JsonValue,
} from '../wire/json.js';
import { lowerKey } from '../wire/keys.js';
import { planOf } from './class-plan.js';
import type { MappingConventions } from './conventions.js';
import { classOf, type EntityType } from './entity-type.js';
import type { Hint } from './hints.js';
import { origins, type Origin, type Source } from './origins.js';
import { plainCopy, Reader } from './reader.js';
import { mapping, type Trail } from './trail.js';
import { Writer } from './writer.js';

export type { MappingConventions };

const CLASS_NAME = 'Raven-Node-Type';
const NESTED_TYPES = '@nested-object-types';

/** A document as it is stored, and what {@link Mapper.capture} needs to tell whether its entity has changed since. */
export interface Snapshot {
  /** The document without `@metadata`. */
  readonly content: JsonObject;
  /** The metadata that mapping owns: `Raven-Node-Type` and `@nested-object-types`. */
  readonly typeMetadata: JsonObject;
  readonly source: Source;
  /** The hints that the unchanged entity gives, which need not be the stored ones. */
  readonly hints: readonly Hint[];
  /** Put into force when the snapshot is first used as the previous one, which shows that it was saved. */
  readonly renewals: [object, Origin][];
}

/** The same for a compare-exchange item. Its `content` is `{ Object: payload }`. */
export interface ValueSnapshot extends Snapshot {
  readonly payload: JsonValue;
}

/**
 * Maps between entities and documents, so that loading and saving changes only what the program changed.
 * Every method throws a MappingError that names the document and the path, and none changes or shares its input.
 */
export class Mapper {
  constructor(private readonly conventions: MappingConventions) {}

  /** Makes the entity of a document as the server sent it, and sets its id property. */
  read<T extends object>(document: JsonObject, id: string, type?: EntityType<T>): { entity: T; snapshot: Snapshot } {
    return this.load(document, id, (reader, name) => reader.create(type, name)) as { entity: T; snapshot: Snapshot };
  }

  /** Makes `entity` what a fresh load would give. Its excluded properties and its functions stay. */
  readInto(entity: object, document: JsonObject, id: string): Snapshot {
    const type = classOf(entity);
    // Reading a fresh one first supplies the defaults, and fails before the entity has been touched.
    const fresh = this.load(document, id, (reader) => reader.create(type, undefined)).entity;
    const target = entity as Record<string, unknown>;
    return this.load(document, id, () => {
      const { byProperty, closed } = planOf(type);
      for (const property of new Set([...Object.keys(target), ...Object.keys(fresh)])) {
        const field = byProperty.get(property);
        const mapped = field ? field.reads || field.writes : !closed;
        if (!mapped || property === '@metadata' || typeof getMember(target, property) === 'function') continue;
        if (Object.hasOwn(fresh, property)) setMember(target, property, fresh[property]);
        else delete target[property];
      }
      return target;
    }).snapshot;
  }

  /** The entity as it should be stored now, or `previous` itself if the program has changed nothing. */
  capture(entity: object, id: string, previous: Snapshot | null): Snapshot {
    const initial = { [CLASS_NAME]: classOf(entity)?.name || null, [NESTED_TYPES]: {} };
    return this.write(id, previous, initial, (writer) => writer.root(entity, this.idProperty));
  }

  /** Reads a compare-exchange item's `{ Object, '@metadata' }`. `type` is that of the value, or of an array's items. */
  readValue<T>(stored: JsonObject, key: string, type?: EntityType<T>): { value: T; snapshot: ValueSnapshot } {
    const { content: members, typeMetadata } = split(stored);
    // An item put through the HTTP API by hand may lack the wrapper.
    const bare = Object.keys(members).length ? members : null;
    const payload = Object.hasOwn(members, 'Object') ? (members.Object as JsonValue) : bare;
    return mapping(key, (trail) => {
      const source = sourceOf(key, typeMetadata);
      const value = new Reader(this.conventions, source, trail).item('Object', payload, { type }) as T;
      const content = { Object: payload };
      const writer = this.writer(source, { content, hints: source.hints }, trail);
      writer.payload(value, payload);
      return { value, snapshot: { content, payload, typeMetadata, source, hints: writer.hints, renewals: [] } };
    });
  }

  /** The value as it should be stored now, or `previous` itself if the program has changed nothing. */
  captureValue(value: unknown, key: string, previous: ValueSnapshot | null): ValueSnapshot {
    const snapshot = this.write(key, previous, {}, (writer) => ({ Object: writer.payload(value, previous?.payload) }));
    return previous && snapshot === previous ? previous : { ...snapshot, payload: snapshot.content.Object ?? null };
  }

  /** A copy of stored metadata for the program to read and change. */
  readMetadata(stored: JsonObject): Record<string, unknown> {
    return plainCopy(stored) as Record<string, unknown>;
  }

  /** The metadata as it should be stored now, or `previous` itself if the program has changed nothing. */
  captureMetadata(metadata: Record<string, unknown>, id: string, previous: JsonObject | null): JsonObject {
    const json = this.loose(metadata, id, previous, '@metadata') as JsonObject;
    return previous && jsonEquals(json, previous) ? previous : json;
  }

  /** A lone value, such as a query parameter or a patch argument. `label` stands for it in errors. */
  toJson(value: unknown, label: string): JsonValue {
    return this.loose(value, label, null);
  }

  private get idProperty(): string {
    return this.conventions.identityProperty ?? 'id';
  }

  private load(
    document: JsonObject,
    id: string,
    obtain: (reader: Reader, className: unknown) => Record<string, unknown>,
  ): { entity: Record<string, unknown>; snapshot: Snapshot } {
    return mapping(id, (trail) => {
      const { content, typeMetadata } = split(document);
      const source = sourceOf(id, typeMetadata);
      const reader = new Reader(this.conventions, source, trail);
      const entity = reader.fill(obtain(reader, typeMetadata[CLASS_NAME]), content, undefined, this.idProperty);
      // An id that has only a getter is the model's own business.
      Reflect.set(entity, this.idProperty, id);
      const writer = this.writer(source, { content, hints: source.hints }, trail);
      if (reader.mayDiffer) writer.root(entity, this.idProperty);
      return { entity, snapshot: { content, typeMetadata, source, hints: writer.hints, renewals: [] } };
    });
  }

  private write(
    id: string,
    previous: Snapshot | null,
    initial: JsonObject,
    run: (writer: Writer) => JsonObject,
  ): Snapshot {
    for (const [value, origin] of previous?.renewals.splice(0) ?? []) {
      const current = origins.get(value);
      // An object that two documents share stays with the first.
      if (!current || current.source.owner === origin.source.owner) origins.set(value, origin);
    }
    return mapping(id, (trail) => {
      const source: Source = { owner: previous?.source.owner ?? lowerKey(id), hints: {} };
      const writer = this.writer(
        source,
        previous ? { content: previous.content, hints: previous.source.hints } : undefined,
        trail,
      );
      const content = run(writer);
      const { hints, renewals } = writer;
      const sameTypes = previous && sameHints(hints, previous.hints);
      if (sameTypes && jsonEquals(content, previous.content)) return previous;

      source.hints = sameTypes ? previous.source.hints : Object.fromEntries(hints);
      let typeMetadata = previous?.typeMetadata ?? initial;
      if (!sameTypes && (hints.length || NESTED_TYPES in typeMetadata)) {
        typeMetadata = { ...typeMetadata, [NESTED_TYPES]: source.hints };
      }
      return { content, typeMetadata, source, hints, renewals };
    });
  }

  private loose(value: unknown, label: string, before: JsonValue, step?: string): JsonValue {
    return mapping(label, (trail) => {
      if (step) trail.push(step);
      return this.writer({ owner: null, hints: {} }, { content: before, hints: {} }, trail).value(value, before);
    });
  }

  private writer(
    source: Source,
    previous: { content: JsonValue; hints: JsonObject } | undefined,
    trail: Trail,
  ): Writer {
    return new Writer(source, previous, trail, this.conventions.storeDatesInUtc);
  }
}

function split(document: JsonObject): { content: JsonObject; typeMetadata: JsonObject } {
  const metadata = document['@metadata'];
  const typeMetadata: JsonObject = {};
  for (const key of [CLASS_NAME, NESTED_TYPES]) {
    if (isJsonObject(metadata) && key in metadata) typeMetadata[key] = metadata[key] as JsonValue;
  }
  return { content: objectFrom(Object.entries(document).filter(([key]) => key !== '@metadata')), typeMetadata };
}

function sourceOf(id: string, typeMetadata: JsonObject): Source {
  const hints = typeMetadata[NESTED_TYPES];
  return { owner: lowerKey(id), hints: isJsonObject(hints) ? hints : {} };
}

function sameHints(left: readonly Hint[], right: readonly Hint[]): boolean {
  const inStep =
    left.length === right.length && left.every(([path, type], i) => path === right[i]?.[0] && type === right[i][1]);
  return inStep || jsonEquals(Object.fromEntries(left), Object.fromEntries(right));
}
