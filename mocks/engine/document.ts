import { isJsonObject, objectFrom, stringifyJson, type JsonObject, type JsonValue } from '../../src/wire/json.js';
import { lowerKey } from '../../src/wire/keys.js';
import { ErrorType, ServerError } from './errors.js';
import { parseDate } from './time.js';

const EMPTY_COLLECTION = '@empty';

/** What a writer supplies. It is kept as text, which is compact, exact and quick to send. */
export interface DocumentBody {
  /** JSON of everything but `@metadata`. */
  readonly content: string;
  /** JSON of the metadata that is stored as sent. */
  readonly metadata: string;
  readonly collection: string;
  /** `@expires` as it was written. */
  readonly expires: string | null;
  /** True if the writer sent back the change vector that it loaded, as the official client does. */
  readonly wasLoaded: boolean;
}

/** What the server adds to each write. */
export interface Stamp {
  readonly id: string;
  readonly vector: string;
  readonly etag: number;
  readonly lastModified: string;
  /** As in `@flags`, or empty. */
  readonly flags: string;
  /** The number of the request that wrote it. */
  readonly writtenBy: number | null;
}

export interface StoredDocument extends Stamp {
  readonly kind: 'document';
  readonly body: DocumentBody;
}

export interface Tombstone extends Stamp {
  readonly kind: 'tombstone';
}

/** Concurrent versions that replication could not choose between. */
export interface OpenConflict extends Stamp {
  readonly kind: 'conflict';
}

/** The latest that a node knows of one id. */
export type Version = StoredDocument | Tombstone | OpenConflict;

export function liveDocument(version: Version | undefined): StoredDocument | undefined {
  return version?.kind === 'document' ? version : undefined;
}

const TEXT_METADATA = ['@id', '@flags', '@last-modified'];
const SERVER_METADATA = new Set([
  ...TEXT_METADATA,
  '@change-vector',
  '@etag',
  '@index-score',
  '@counters',
  '@timeseries',
  'Last-Modified',
  'Raven-Read-Only',
]);

/** Checks a document and turns it into its stored form. It takes `@metadata` out of the object it is given. */
export function toDocumentBody(id: string, document: JsonObject): DocumentBody {
  const sent = document['@metadata'] ?? {};
  if (!isJsonObject(sent)) throw invalidMetadata(id, '@metadata', 'an object');
  for (const key of TEXT_METADATA) {
    if (key in sent && typeof sent[key] !== 'string') throw invalidMetadata(id, key, 'a string');
  }
  const collection = sent['@collection'] ?? EMPTY_COLLECTION;
  if (typeof collection !== 'string') throw invalidMetadata(id, '@collection', 'a string');

  const hasServerKeys = Object.keys(sent).some((key) => SERVER_METADATA.has(key));
  const kept = hasServerKeys ? objectFrom(Object.entries(sent).filter(([key]) => !SERVER_METADATA.has(key))) : sent;
  delete document['@metadata'];
  return {
    content: stringifyJson(document),
    metadata: stringifyJson(kept),
    collection: collection || EMPTY_COLLECTION,
    expires: checkedExpiry(id, sent['@expires']),
    wasLoaded: '@change-vector' in sent,
  };
}

function invalidMetadata(id: string, key: string, expected: string): ServerError {
  return new ServerError(ErrorType.InvalidData, `In document '${id}', '${key}' must be ${expected}.`);
}

function checkedExpiry(id: string, expires: JsonValue | undefined): string | null {
  if (expires === undefined) return null;
  if (typeof expires === 'string' && parseDate(expires) !== null) return expires;
  throw new ServerError(
    ErrorType.InvalidOperation,
    `The expiration date format of document '${lowerKey(id)}' is not valid: ${stringifyJson(expires)}. ` +
      'Set @expires to an ISO 8601 date and time, such as 2030-01-31T12:00:00Z, or leave it out.',
  );
}

/** Adds members, given as text, to the end of a JSON object. */
function withMembers(object: string, members: string): string {
  return object === '{}' ? `{${members}}` : `${object.slice(0, -1)},${members}}`;
}

/** The document with its stored metadata alone, as a writer would send it. */
export function bodyJson({ content, metadata }: DocumentBody): string {
  return withMembers(content, `"@metadata":${metadata}`);
}

/** The document as a reader gets it. */
export function documentJson(document: StoredDocument, vector: string, metadataOnly = false): string {
  const { body, id, flags, lastModified } = document;
  const flagsMember = flags && `"@flags":"${flags}",`;
  const added = `"@change-vector":"${vector}",${flagsMember}"@id":${JSON.stringify(id)},"@last-modified":"${lastModified}"`;
  return withMembers(metadataOnly ? '{}' : body.content, `"@metadata":${withMembers(body.metadata, added)}`);
}
