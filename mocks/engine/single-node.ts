import { GUARD_PREFIX, lowerKey, MAX_KEY_BYTES, utf8Length } from '../../src/wire/keys.js';
import type { Site } from './database.js';
import { liveDocument, type DocumentBody, type StoredDocument, type Version } from './document.js';
import { ErrorType, ServerError } from './errors.js';
import { guardIndexOf, itemClash } from './guards.js';
import { noteSaveWithoutGuard, visibleVector } from './rules.js';

// eslint-disable-next-line no-control-regex -- RavenDB refuses exactly these.
const CONTROL_CHARACTER = /[\u0000-\u001f]/;
const ROLLED_BACK = 'Optimistic concurrency violation: nothing was written. Load the document again and retry.';

export interface PutRequest {
  /** Empty or ending in `/` to have the server complete it. */
  id: string;
  body: DocumentBody;
  /** Null checks nothing, and an empty string demands a new document. */
  expectedVector: string | null;
  /** The vector that the writer loaded, which names the guard it relies on. */
  originalVector?: string | null;
}

export function checkId(id: string): void {
  const bytes = utf8Length(id);
  if (bytes > MAX_KEY_BYTES) {
    const message = `A document id cannot exceed ${MAX_KEY_BYTES} bytes, but '${id}' has ${bytes}. Use a shorter id.`;
    throw new ServerError(ErrorType.Argument, message);
  }
  if (CONTROL_CHARACTER.test(id)) {
    const message = `A document id cannot contain control characters, but ${JSON.stringify(id)} does. Remove them.`;
    throw new ServerError(ErrorType.NotSupported, message);
  }
}

/** The vector that a write is compared with, or null if there is no document. */
export function currentVector(site: Site, version: Version | undefined): string | null {
  return !version || version.kind === 'tombstone' ? null : visibleVector(site, version);
}

export function vectorMismatch(
  message: string,
  comparison: { id: string; expected: string; actual: string | null; version: Version | undefined },
): ServerError {
  const { id, expected, actual, version } = comparison;
  return new ServerError(
    ErrorType.Concurrency,
    `${message} ${ROLLED_BACK}`,
    { Id: id, ExpectedChangeVector: expected, ActualChangeVector: actual },
    [{ key: id, expected: expected || null, found: actual, changedBy: version?.writtenBy ?? null }],
  );
}

export function putDocument(site: Site, request: PutRequest): StoredDocument {
  const { replica, environment } = site;
  const { body, expectedVector: expected, originalVector = null } = request;
  const id = completeId(site, request.id);
  checkId(id);
  if (originalVector !== null) checkGuard(site, id, originalVector);

  const version = replica.read(id);
  const actual = currentVector(site, version);
  if (expected !== null && expected !== (actual ?? '')) {
    const found = actual === null ? 'does not exist' : `has change vector ${actual}`;
    const wanted = expected === '' ? 'expecting new document' : `with change vector ${expected}`;
    throw vectorMismatch(`Document ${id} ${found}, but Put was called ${wanted}.`, { id, expected, actual, version });
  }
  if (originalVector === null) checkGuard(site, id, actual);
  checkCollection(liveDocument(version), body);
  if (version && version.vector !== actual) noteSaveWithoutGuard(site, id);

  const { etag, vector } = replica.nextLocalWrite(actual ?? '');
  const [lastModified, writtenBy] = [environment.clock.timestamp(), environment.journal.request];
  const document: StoredDocument = { kind: 'document', id, vector, etag, lastModified, flags: '', writtenBy, body };
  replica.write(document);
  return document;
}

/** False if the id has neither a document nor a tombstone. */
export function deleteDocument(site: Site, id: string, expected: string | null): boolean {
  const { replica, environment } = site;
  const version = replica.read(id);
  const actual = currentVector(site, version);
  if (expected !== null && !isAt(version, actual, expected)) throw deleteMismatch(id, expected, actual, version);
  if (!version) return false;

  const { etag, vector } = replica.nextLocalWrite(actual ?? '');
  const [lastModified, writtenBy] = [environment.clock.timestamp(), environment.journal.request];
  replica.write({ kind: 'tombstone', id: version.id, vector, etag, lastModified, flags: '', writtenBy });
  return true;
}

export function deleteByPrefix(site: Site, prefix: string): boolean {
  const documents = [...site.replica.startingWith(prefix)];
  for (const { id } of documents) deleteDocument(site, id, null);
  return documents.length > 0;
}

/** Checks a document that a session only read. An empty vector asserts that there is none. */
export function checkUnchanged(site: Site, id: string, expected: string): void {
  const version = site.replica.read(id);
  const actual = currentVector(site, version);
  if (actual === null ? expected === '' : isAt(version, actual, expected)) return;
  throw vectorMismatch(`Document '${id}' has been modified since it was read.`, { id, expected, actual, version });
}

/** For checks that never consult a guard, and so must not fail because one was removed after the load. */
function isAt(version: Version | undefined, visible: string | null, expected: string): boolean {
  return visible !== null && (expected === visible || expected === version?.vector);
}

function completeId({ replica, environment }: Site, id: string): string {
  if (id.trim() === '') return environment.random.guid();
  if (!id.endsWith('/')) return id;
  replica.noteScan('');
  return `${id}${String(replica.etag + 1).padStart(19, '0')}-${replica.tag}`;
}

function checkGuard(site: Site, id: string, vector: string | null): void {
  const expected = guardIndexOf(site, vector);
  if (expected === 0) return;
  const key = GUARD_PREFIX + id;
  const actual = site.items.get(key)?.index;
  if (actual === expected) return;
  throw new ServerError(
    ErrorType.Concurrency,
    `Cannot PUT document '${id}': its change vector names atomic guard index ${expected}, but '${key}' ` +
      (actual === undefined
        ? 'is gone. If the document remains, store it anew in a cluster-wide session without loading it.'
        : `is at ${actual}. Load the document again and retry.`),
    { Id: id },
    [itemClash(site.items, key, expected)],
  );
}

function checkCollection(stored: StoredDocument | undefined, { collection }: DocumentBody): void {
  if (!stored || lowerKey(stored.body.collection) === lowerKey(collection)) return;
  throw new ServerError(
    ErrorType.CollectionMismatch,
    `Changing the collection of '${stored.id}' from '${stored.body.collection}' to '${collection}' ` +
      'via update is not supported. Delete the document, then store it again.',
  );
}

function deleteMismatch(id: string, expected: string, actual: string | null, version?: Version): ServerError {
  const comparison = { id, expected, actual, version };
  const wanted = `was called with change vector '${expected}'.`;
  if (actual !== null) {
    return vectorMismatch(`Document ${id} has change vector ${actual}, but Delete ${wanted}`, comparison);
  }
  // RavenDB reports less when there is no document, and less again when there never was one.
  const { message, clashes } = vectorMismatch(`Document ${id} does not exist, but delete ${wanted}`, comparison);
  const fields = version ? { Id: lowerKey(id), ExpectedChangeVector: expected } : {};
  return new ServerError(ErrorType.Concurrency, message, fields, clashes);
}
