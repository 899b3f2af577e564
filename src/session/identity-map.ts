import type { EntityType } from '../mapping/entity-type.js';
import type { Mapper } from '../mapping/mapper.js';
import { lowerKey } from '../wire/keys.js';
import { TrackedDocument, type ServerDocument } from './tracked-document.js';

interface Absence {
  /** The session's save tick when the id was found missing or deleted; Infinity while the delete is pending. */
  since: number;
  /** The vector of a guard that outlived the document. */
  guardVector?: string;
}

class Received {
  constructor(
    readonly document: ServerDocument,
    readonly guardKnown: boolean,
  ) {}
}

/**
 * What a session knows of each id: an entity, a document that has not been asked for yet, or that there is none.
 * The first knowledge stays, so a late reply never replaces an entity or brings back a deleted one.
 */
export class IdentityMap {
  /** In the order of tracking, which is the order of writing. */
  readonly byEntity = new Map<object, TrackedDocument>();
  /** Vectors seen for ids that have no entity, under their lower-cased id. An empty one means missing. */
  readonly observed = new Map<string, [id: string, changeVector: string]>();

  private readonly byId = new Map<string, TrackedDocument>();
  private readonly received = new Map<string, Received>();
  private readonly absent = new Map<string, Absence>();

  constructor(private readonly mapper: Mapper) {}

  get(id: string): TrackedDocument | undefined {
    return this.byId.get(lowerKey(id));
  }

  /** Whether the document exists, as far as the session can tell without asking. */
  exists(id: string): boolean | undefined {
    const key = lowerKey(id);
    const tracked = this.byId.get(key);
    if (tracked) return !tracked.deleted;
    return this.received.has(key) || (this.absent.has(key) ? false : undefined);
  }

  guardVectorOf(id: string): string | undefined {
    return this.absent.get(lowerKey(id))?.guardVector;
  }

  /** Takes a document from a read that began at the save tick `readAt`. It gets its class from `resolve`. */
  receive(document: ServerDocument, readAt: number, guardKnown: boolean): void {
    const key = lowerKey(document['@metadata']['@id']);
    if (this.byId.has(key) || (this.absent.get(key)?.since ?? 0) > readAt) return;
    this.absent.delete(key);
    this.received.set(key, new Received(document, guardKnown));
  }

  /** Notes that a read found no document. */
  receiveMissing(id: string, readAt: number, guardVector?: string): void {
    const key = lowerKey(id);
    if (this.absent.has(key) || this.received.has(key) || this.byId.get(key)?.snapshot) return;
    this.absent.set(key, { since: readAt, guardVector });
    this.observe(id, '');
  }

  observe(id: string, changeVector: string): void {
    const key = lowerKey(id);
    if (!this.observed.has(key)) this.observed.set(key, [id, changeVector]);
  }

  /** The session's entity for an id, made now if its document was only received. */
  resolve<T extends object>(id: string, type?: EntityType<T>): T | null {
    const key = lowerKey(id);
    const known = this.byId.get(key);
    if (known) return known.deleted ? null : (known.entity as T);
    const waiting = this.received.get(key);
    if (!waiting) return null;

    const metadata = waiting.document['@metadata'];
    const { entity, snapshot } = this.mapper.read(waiting.document, metadata['@id'], type);
    const tracked = new TrackedDocument(metadata['@id'], entity, metadata);
    tracked.snapshot = snapshot;
    tracked.changeVector = metadata['@change-vector'];
    tracked.guardKnown = waiting.guardKnown;
    tracked.noteOwnMetadata(this.mapper);
    this.add(tracked, key);
    return entity;
  }

  /** `key` is null while the server has yet to make the id. */
  add(tracked: TrackedDocument, key: string | null): void {
    this.byEntity.set(tracked.entity, tracked);
    if (key === null) return;
    this.byId.set(key, tracked);
    this.received.delete(key);
  }

  remove(tracked: TrackedDocument): void {
    if (this.byEntity.get(tracked.entity) === tracked) this.byEntity.delete(tracked.entity);
    if (this.get(tracked.id) === tracked) this.byId.delete(lowerKey(tracked.id));
  }

  /** Forgets the entity and all else that is known of its id. */
  evict(tracked: TrackedDocument): void {
    const key = lowerKey(tracked.id);
    this.remove(tracked);
    this.absent.delete(key);
    this.observed.delete(key);
  }

  /** The session has written the document, so earlier reads of its id no longer matter. */
  markWritten(tracked: TrackedDocument): void {
    const key = lowerKey(tracked.id);
    this.observed.delete(key);
    if (this.absent.get(key)?.since !== Infinity) this.absent.delete(key);
    if (this.byEntity.get(tracked.entity) === tracked && !this.byId.has(key)) this.add(tracked, key);
  }

  /** With no save tick, the delete is still pending. */
  markDeleted(id: string, savedAt = Infinity): void {
    const key = lowerKey(id);
    this.received.delete(key);
    if (savedAt !== Infinity) this.observed.delete(key);
    this.absent.set(key, { since: savedAt });
  }

  /** Makes the next load of each missing id ask again, unless its delete is pending. */
  forgetMissing(): void {
    for (const [key, { since }] of this.absent) if (since !== Infinity) this.absent.delete(key);
  }

  clear(): void {
    for (const map of [this.byEntity, this.observed, this.byId, this.received, this.absent]) map.clear();
  }
}
