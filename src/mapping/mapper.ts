import { getMember, jsonEquals, setMember, type JsonObject, type JsonValue } from '../wire/json.js';
import { lowerKey } from '../wire/keys.js';
import { planOf, type Field } from './class-plan.js';
import type { MappingConventions } from './conventions.js';
import { classOf, type EntityType, type Members } from './entity-type.js';
import { hintsToJson, sameHints } from './hints.js';
import { Source } from './origins.js';
import { plainCopy, Reader } from './reader.js';
import { ScalarEdits } from './scalar-edits.js';
import { CLASS_NAME, NESTED_TYPES, Snapshot } from './snapshot.js';
import { mapping, type Trail } from './trail.js';
import { writeMember } from './write-object.js';
import { Writer, type Stored } from './writer.js';

export type { MappingConventions, Snapshot, Snapshot as ValueSnapshot };

/**
 * Maps between entities and documents, so that loading and saving changes only what the program changed.
 * Every method throws a MappingError that names the document and the path, and none changes or shares its input.
 * A `previous` snapshot must be one that the server holds: loaded, or captured and then saved.
 */
export class Mapper {
  constructor(private readonly conventions: MappingConventions) {}

  /** Makes the entity of a document as the server sent it, and sets its id property. `Object` makes a plain one. */
  read<T extends object>(document: JsonObject, id: string, type?: EntityType<T>): { entity: T; snapshot: Snapshot } {
    const snapshot = Snapshot.of(document, id);
    const name = (type as unknown) === Object ? undefined : snapshot.typeMetadata[CLASS_NAME];
    const entity = this.load(snapshot, id, (reader) => reader.create(type, name));
    return { entity: entity as T, snapshot };
  }

  /** Makes `entity` what a fresh load would give. Its excluded properties and its functions stay. */
  readInto(entity: object, document: JsonObject, id: string): Snapshot {
    const type = classOf(entity);
    // Reading a fresh one first supplies the defaults, and fails before the entity has been touched.
    const fresh = this.load(Snapshot.of(document, id), id, (reader) => reader.create(type, undefined));
    const target = entity as Members;
    const snapshot = Snapshot.of(document, id);
    this.load(snapshot, id, () => {
      const { byProperty, closed } = planOf(type);
      for (const property of new Set([...Object.keys(target), ...Object.keys(fresh)])) {
        const field = byProperty.get(property);
        const mapped = field ? field.reads || field.writes : !closed;
        if (!mapped || property === '@metadata' || typeof getMember(target, property) === 'function') continue;
        if (Object.hasOwn(fresh, property)) setMember(target, property, fresh[property]);
        else delete target[property];
      }
      return target;
    });
    return snapshot;
  }

  /** The entity as it should be stored now, or `previous` itself if the program has changed nothing. */
  capture(entity: object, id: string, previous: Snapshot | null): Snapshot {
    const edited = previous && this.captureScalarEdits(entity, previous);
    if (edited) return edited;
    if (previous) previous.hints ??= this.hintsOf(previous, id, classOf(entity));
    const typeMetadata = previous?.typeMetadata ?? { [CLASS_NAME]: classOf(entity)?.name || null, [NESTED_TYPES]: {} };
    return this.write(id, previous, typeMetadata, (writer) => writer.root(entity));
  }

  /** Reads a compare-exchange item's `{ Object, '@metadata' }`. `type` is that of the value, or of an array's items. */
  readValue<T>(stored: JsonObject, key: string, type?: EntityType<T>): { value: T; snapshot: Snapshot } {
    const { content, typeMetadata, source } = Snapshot.of(stored, key);
    // An item that was put through the HTTP API by hand may lack the wrapper.
    const bare = Object.keys(content).length ? content : null;
    const payload = Object.hasOwn(content, 'Object') ? (content.Object as JsonValue) : bare;
    const snapshot = new Snapshot({ Object: payload }, typeMetadata, source);
    return mapping(key, (trail) => {
      const value = new Reader(this.conventions, source, trail).item('Object', payload, { type }) as T;
      const writer = this.writer(source, snapshot, trail);
      writer.payload(value, payload);
      snapshot.hints = writer.hints;
      return { value, snapshot };
    });
  }

  /** The value as it should be stored now, or `previous` itself if the program has changed nothing. */
  captureValue(value: unknown, key: string, previous: Snapshot | null): Snapshot {
    const typeMetadata = previous?.typeMetadata ?? {};
    return this.write(key, previous, typeMetadata, (writer) => ({ Object: writer.payload(value, previous?.payload) }));
  }

  /** A copy of stored metadata for the program to read and change. */
  readMetadata(stored: JsonObject): Members {
    return plainCopy(stored) as Members;
  }

  /** The metadata as it should be stored now, or `previous` itself if the program has changed nothing. */
  captureMetadata(metadata: Members, id: string, previous: JsonObject | null): JsonObject {
    const json = this.untracked(metadata, id, previous, '@metadata') as JsonObject;
    return previous && jsonEquals(json, previous) ? previous : json;
  }

  /** A lone value, such as a query parameter or a patch argument. `label` stands for it in errors. */
  toJson(value: unknown, label: string): JsonValue {
    return this.untracked(value, label, null);
  }

  /** As `toJson`, for a value that is to be stored as `field`. A transform sees it among the members of `owner`. */
  fieldToJson(value: unknown, label: string, field: Field | undefined, owner?: unknown): JsonValue {
    if (!field || typeof value === 'function') return this.toJson(value, label);
    return mapping(label, (trail) => {
      trail.push(field.key);
      const members = { ...(owner as Members), [field.property]: value };
      const writer = this.writer(new Source(null, {}), null, trail);
      return writeMember(writer, members, field.property, field, undefined, {}) ?? null;
    });
  }

  private get idProperty(): string {
    return this.conventions.identityProperty ?? 'id';
  }

  private load(snapshot: Snapshot, id: string, obtain: (reader: Reader) => Members): Members {
    return mapping(id, (trail) => {
      const reader = new Reader(this.conventions, snapshot.source, trail);
      const entity = reader.fill(obtain(reader), snapshot.content, undefined, this.idProperty);
      // An id that has only a getter is the model's own business.
      Reflect.set(entity, this.idProperty, id);
      // An entity that mirrors its document needs no baseline.
      const isMirror = (): boolean => this.captureScalarEdits(entity, snapshot) === snapshot;
      if (reader.mayDiffer && !isMirror()) snapshot.hints = this.learnBaselines(entity, snapshot, trail);
      return entity;
    });
  }

  /** Records what a freshly read entity serialises to, and gives its hints. */
  private learnBaselines(entity: object, snapshot: Snapshot, trail: Trail): string[] {
    const writer = this.writer(snapshot.source, snapshot, trail);
    writer.root(entity);
    return writer.hints;
  }

  /** The hints of an entity that mirrored its document. The program may have changed it since, so this reads another. */
  private hintsOf({ content, typeMetadata, source }: Snapshot, id: string, type?: EntityType<object>): string[] {
    if (!type && Object.keys(source.hints).length === 0) return [];
    const twin = new Snapshot(content, typeMetadata, new Source(source.owner, source.hints));
    return mapping(id, (trail) => {
      const reader = new Reader(this.conventions, twin.source, trail);
      return this.learnBaselines(
        reader.fill(reader.create(type, undefined), content, undefined, this.idProperty),
        twin,
        trail,
      );
    });
  }

  private captureScalarEdits(entity: object, previous: Snapshot): Snapshot | undefined {
    previous.settle();
    const { typeMetadata, source, hints } = previous;
    const edits = new ScalarEdits(source);
    let content: JsonObject | undefined;
    try {
      content = edits.root(entity, previous.content, this.idProperty);
    } catch {
      // A getter threw. The Writer will meet it too, and can say where.
    }
    if (content === previous.content) return previous;
    return content && new Snapshot(content, typeMetadata, source, hints, edits.renewals);
  }

  private write(
    id: string,
    previous: Snapshot | null,
    metadata: JsonObject,
    run: (writer: Writer) => JsonObject,
  ): Snapshot {
    previous?.settle();
    return mapping(id, (trail) => {
      const source = new Source(previous?.source.owner ?? lowerKey(id), {});
      const writer = this.writer(source, previous, trail);
      const content = run(writer);
      const { hints, renewals } = writer;
      const sameTypes = previous && sameHints(hints, previous.hints ?? []);
      if (sameTypes && jsonEquals(content, previous.content)) return previous;

      source.hints = sameTypes ? previous.source.hints : hintsToJson(hints);
      const rewrite = !sameTypes && (hints.length > 0 || NESTED_TYPES in metadata);
      return new Snapshot(
        content,
        rewrite ? { ...metadata, [NESTED_TYPES]: source.hints } : metadata,
        source,
        hints,
        renewals,
      );
    });
  }

  private untracked(value: unknown, label: string, before: JsonValue, step?: string): JsonValue {
    return mapping(label, (trail) => {
      const source = new Source(null, {});
      if (step) trail.push(step);
      return new Writer(source, { content: before, source }, trail, this.conventions.storeDatesInUtc).value(
        value,
        before,
      );
    });
  }

  private writer(source: Source, previous: Stored | null, trail: Trail): Writer {
    return new Writer(source, previous, trail, this.conventions.storeDatesInUtc, this.idProperty);
  }
}
