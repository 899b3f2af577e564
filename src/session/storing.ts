import { InvalidArgumentException, InvalidOperationException, NonUniqueObjectException } from '../errors/index.js';
import { declaredCollectionOf } from '../mapping/collection.js';
import { classOf, type DocumentType, type EntityType } from '../mapping/entity-type.js';
import { checkOptions, checkText } from '../arguments.js';
import { withoutServerKeys, type Metadata } from '../operations/metadata.js';
import type { JsonObject } from '../wire/json.js';
import { lowerKey } from '../wire/keys.js';
import { DocumentConventions } from './conventions.js';
import type { SessionState } from './session-state.js';
import { TrackedDocument } from './tracked-document.js';

/** Options of `store`. */
export interface StoreOptions<T> {
  /**
   * Decides the check for this document alone, in a single-node session: it must be at this vector, it must be new
   * (`''`), or it is not checked (null).
   */
  changeVector?: string | null;
  /** The class whose collection and name a plain object is stored under. */
  documentType?: DocumentType<T>;
  /** The collection of a new document, ahead of its class and the conventions. `'@empty'` for none. */
  collection?: string;
}

const NO_COLLECTION = '@empty';
const STORE_OPTIONS = ['changeVector', 'documentType', 'collection'];

/** Tracks the entity before it returns, unless an id has to be fetched first. */
export async function store(
  state: SessionState,
  entity: object,
  givenId: string | null | undefined,
  options: StoreOptions<object>,
): Promise<void> {
  state.requests.checkOpen();
  checkOptions(options, 'store', STORE_OPTIONS);
  if (state.settings.noTracking) {
    throw new InvalidOperationException('Cannot store entity. Entity tracking is disabled in this session.');
  }
  if (typeof entity !== 'object' || !entity || Array.isArray(entity)) {
    throw new InvalidArgumentException('Entity cannot be null, an array or a primitive. Store one object at a time.');
  }
  const earlier = state.storing.get(entity);
  if (earlier) await earlier;

  const known = state.documents.byEntity.get(entity);
  const ownId = (entity as Metadata)[state.conventions.identityProperty];
  const id = [givenId, known?.id ?? ownId].find((candidate) => (candidate ?? '') !== '') as string | undefined;
  if (id !== undefined) checkText(id, 'The id');
  state.settings.checkChangeVector(options.changeVector, id ?? '');
  if (known) return storeAgain(known, id ?? '', options);

  const metadata = initialMetadata(state, entity, options);
  const begin = (finalId: string): void => track(state, new TrackedDocument(finalId, entity, metadata), options);
  if (id) return begin(id);

  const stored: Promise<void> = generateId(state, entity, metadata['@collection'] as string | undefined)
    .then((generated) => {
      // Otherwise the session was cleared meanwhile.
      if (state.storing.get(entity) === stored) begin(generated);
    })
    .finally(() => state.storing.get(entity) === stored && state.storing.delete(entity));
  state.storing.set(entity, stored);
  return stored;
}

function storeAgain(tracked: TrackedDocument, id: string, options: StoreOptions<object>): void {
  if (lowerKey(id) !== lowerKey(tracked.id)) {
    throw new InvalidOperationException(
      `Cannot store the same entity (id: ${tracked.id}) with different id (${id}). Store a copy of it.`,
    );
  }
  if (tracked.deleted) {
    throw new InvalidOperationException(
      `Can't store object, it was already deleted in this session. Document id: ${id}. Save or evict it first.`,
    );
  }
  expectVector(tracked, options.changeVector);
}

export function expectVector(tracked: TrackedDocument, changeVector: string | null | undefined): void {
  if (changeVector === undefined) return;
  tracked.checked = changeVector !== null;
  tracked.changeVector = changeVector ?? tracked.changeVector;
}

function track(state: SessionState, tracked: TrackedDocument, options: StoreOptions<object>): void {
  const { id, entity } = tracked;
  const key = state.isUnnamed(id) ? null : lowerKey(id);
  if (key && state.deferredById.has(key)) {
    throw new InvalidOperationException(
      "Can't store document, there is a deferred command registered for this document in the session. " +
        `Document id: ${id}. Save first.`,
    );
  }
  if (key && state.documents.get(id)) {
    throw new NonUniqueObjectException(
      `Attempted to associate a different object with id '${id}'. Change the tracked object, or evict it first.`,
    );
  }
  expectVector(tracked, options.changeVector);
  tracked.noteOwnMetadata(state.mapper);
  // Unlike an assignment, this lets a frozen entity be stored.
  if (id) Reflect.set(entity, state.conventions.identityProperty, id);
  state.documents.add(tracked, key);
}

export function collectionOf({ conventions }: SessionState, type: EntityType<object>): string {
  return (
    (declaredCollectionOf(type) ?? conventions.findCollectionName(type)) ||
    DocumentConventions.defaultGetCollectionName(type)
  );
}

function initialMetadata(state: SessionState, entity: object, options: StoreOptions<object>): JsonObject {
  const { conventions, mapper } = state;
  const asked = conventions.useType(options.documentType);
  const givenType = asked === Object ? undefined : asked;
  const type = givenType ?? conventions.useType(classOf(entity));
  const own = (entity as { '@metadata'?: Metadata })['@metadata'];
  const { '@collection': ownCollection, ...rest } = own
    ? withoutServerKeys(mapper.captureMetadata(own, 'the new document', null))
    : ({} as JsonObject);

  const collection =
    options.collection ??
    ownCollection ??
    (type ? collectionOf(state, type) : conventions.findCollectionNameForObjectLiteral?.(entity as Metadata));
  if (typeof collection !== 'string' || !collection.trim()) {
    throw new InvalidArgumentException(
      "A plain object needs a collection. Call store(entity, id, { collection: 'Users' }), use a named class, or set " +
        "conventions.findCollectionNameForObjectLiteral. For no collection, choose '@empty'.",
    );
  }
  return {
    ...(collection !== NO_COLLECTION && { '@collection': collection }),
    ...rest,
    ...(givenType && { 'Raven-Node-Type': givenType.name }),
  };
}

/** Empty for a document with no collection, which the server names with a GUID. */
async function generateId(state: SessionState, entity: object, collection: string | undefined): Promise<string> {
  const { conventions, requests } = state;
  const convention = conventions.idConventionFor(entity);
  if (convention) {
    const id = await convention(requests.database.name, entity);
    checkText(id, 'The result of an id convention');
    return id;
  }
  if (!collection) return '';
  const tag = conventions.transformClassCollectionNameToDocumentIdPrefix(collection);
  return requests.database.nextHiLoId(tag, conventions.identityPartsSeparator, requests.options);
}
