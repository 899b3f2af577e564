import { InvalidArgumentException, InvalidOperationException } from '../errors/index.js';
import type { DocumentType, EntityType } from '../mapping/entity-type.js';
import { checkCount, checkOptions, checkText } from '../arguments.js';
import type { StoredEntry } from '../operations/compare-exchange-wire.js';
import type { Include, Includes } from '../query/includes.js';
import { GUARD_PREFIX, isGuardKey, lowerKey } from '../wire/keys.js';
import type { DocumentsReply } from '../wire/protocol.js';
import {
  getDocumentsCommand,
  headDocumentCommand,
  listDocumentsCommand,
  type FoundDocuments,
} from './document-commands.js';
import type { IdentityMap } from './identity-map.js';
import type { SessionState } from './session-state.js';
import type { ServerDocument } from './tracked-document.js';

/** Options of `load`. */
export interface LoadOptions<T> {
  /** The class of the entities. Without it, a document gets the known class that its metadata names, or none. */
  documentType?: DocumentType<T>;
  /** What to fetch in the same request, by the fields that hold its ids or keys. Such a load always asks the server. */
  includes?: Includes<T>;
}

/** Options of `loadStartingWith`. In patterns `*` is any run, `?` is one character and `|` separates alternatives. */
export interface LoadStartingWithOptions<T> extends Pick<LoadOptions<T>, 'documentType'> {
  /** A pattern that the rest of the id, after the prefix, must match. */
  matches?: string;
  /** A pattern that the rest of the id must not match. */
  exclude?: string;
  /** A whole id, after which the page begins. */
  startAfter?: string;
  /** How many documents to skip. */
  start?: number;
  /** The most documents to return. 25 by default. */
  pageSize?: number;
}

/** Fetches the ids that the session knows nothing of, or all for the sake of `includes`, and gives the map that can resolve them all. */
export async function fetchUnknown(
  state: SessionState,
  ids: readonly string[],
  includes: Include[],
): Promise<IdentityMap> {
  const documents = state.documentsForRead();
  const unknown = new Map<string, string>();
  for (const id of ids) {
    if (typeof id !== 'string') throw new InvalidArgumentException(`An id must be a string, not a ${typeof id}.`);
    if (id.trim() && (includes.length > 0 || documents.exists(id) === undefined)) unknown.set(lowerKey(id), id);
  }
  if (unknown.size === 0) return documents;

  const { clusterWide } = state.settings;
  const [found, readAt] = await state.read(getDocumentsCommand([...unknown.values()], clusterWide, includes));
  // These go first: a document that is also a result must keep the vector that tells of its guard.
  receiveIncludes(state, documents, found, readAt);
  for (const document of found.Results) {
    documents.receive(document, readAt, clusterWide);
    unknown.delete(lowerKey(document['@metadata']['@id']));
  }
  const guards = guardVectorsIn(found);
  for (const [key, id] of unknown) documents.receiveMissing(id, readAt, guards.get(GUARD_PREFIX + key));
  return documents;
}

function guardVectorsIn({ CompareExchangeValueIncludes: includes }: FoundDocuments): Map<string, string | undefined> {
  const guards = Object.values(includes ?? {}).filter((entry) => isGuardKey(entry.Key));
  return new Map(guards.map((guard) => [lowerKey(guard.Key), guard.ChangeVector]));
}

export function receiveIncludes(
  state: SessionState,
  documents: IdentityMap,
  reply: DocumentsReply,
  readAt: number,
): void {
  if (documents !== state.documents) return;
  for (const document of Object.values(reply.Includes ?? {})) {
    if (document) documents.receive(document as ServerDocument, readAt, false);
  }
  for (const entry of Object.values(reply.CompareExchangeValueIncludes ?? {})) {
    if (isGuardKey(entry.Key)) continue;
    if (entry.Value) state.items.receive(entry as StoredEntry, readAt);
    else state.items.receiveMissing(entry.Key, readAt);
  }
}

/** The entities of a listing's documents, in order, without those that the session has deleted. */
export function trackListed<T extends object>(
  documents: IdentityMap,
  listed: readonly ServerDocument[],
  readAt: number,
  type?: EntityType<T>,
): T[] {
  const entities: T[] = [];
  for (const document of listed) {
    documents.receive(document, readAt, false);
    const entity = documents.resolve(document['@metadata']['@id'], type);
    if (entity) entities.push(entity);
  }
  return entities;
}

export async function loadStartingWith<T extends object>(
  state: SessionState,
  prefix: string,
  options: LoadStartingWithOptions<T>,
): Promise<T[]> {
  checkOptions(options, 'loadStartingWith', ['documentType', 'matches', 'exclude', 'startAfter', 'start', 'pageSize']);
  const { documentType, matches, exclude, startAfter, start = 0, pageSize = 25 } = options;
  if (typeof prefix !== 'string') throw new InvalidArgumentException("idPrefix must be a string, such as 'users/'.");
  checkCount(start, 'start');
  checkCount(pageSize, 'pageSize');
  const type = state.conventions.useType(documentType);
  const [found, readAt] = await state.read(
    listDocumentsCommand([
      ['start', start],
      ['pageSize', pageSize],
      ['startsWith', prefix],
      ['matches', matches || undefined],
      ['exclude', exclude || undefined],
      ['startAfter', startAfter || undefined],
    ]),
  );
  return trackListed(state.documentsForRead(), found.Results, readAt, type);
}

export async function exists(state: SessionState, id: string): Promise<boolean> {
  checkText(id, 'The id');
  const documents = state.documentsForRead();
  const known = documents.exists(id);
  if (known !== undefined) return known;
  const readAt = state.saveTick;
  const changeVector = await state.requests.send(headDocumentCommand(id));
  if (readAt === state.saveTick || documents.exists(id) === undefined) documents.observe(id, changeVector);
  return changeVector !== '';
}

export async function refresh(state: SessionState, entities: readonly object[]): Promise<void> {
  const targets = entities.map((entity) => {
    const tracked = state.documents.byEntity.get(entity);
    if (tracked) return tracked;
    throw new InvalidArgumentException('Cannot refresh a transient instance. Load it in this session first.');
  });
  if (targets.length === 0) return;

  const { clusterWide } = state.settings;
  let found: FoundDocuments;
  let readAt: number;
  // A reply that overlaps a save may predate it, and would then undo that save at the next one.
  do {
    while (state.saving) await state.saving;
    const ids = [...new Set(targets.map(({ id }) => id))];
    [found, readAt] = await state.read(getDocumentsCommand(ids, clusterWide));
  } while (state.saving || readAt !== state.saveTick);

  const byKey = new Map(found.Results.map((document) => [lowerKey(document['@metadata']['@id']), document]));
  const pairs = targets.map((tracked) => {
    const document = byKey.get(lowerKey(tracked.id));
    if (document) return [tracked, document] as const;
    throw new InvalidOperationException(
      `Document '${tracked.id}' no longer exists and was probably deleted. Nothing was refreshed.`,
    );
  });
  for (const [tracked, document] of pairs) {
    tracked.reload(state.mapper, document);
    tracked.guardKnown = clusterWide;
    state.documents.observed.delete(lowerKey(tracked.id));
  }
}
