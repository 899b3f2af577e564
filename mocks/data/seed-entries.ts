import { isJsonObject, type JsonObject } from '../../src/wire/json.js';
import { isGuardKey, lowerKey } from '../../src/wire/keys.js';
import { toItemValue, type ItemValue } from '../engine/compare-exchange.js';
import { toDocumentBody, type DocumentBody } from '../engine/document.js';
import { ServerError } from '../engine/errors.js';
import { checkId } from '../engine/single-node.js';
import { toJsonValue } from './seed-values.js';
import { describe, refuse, ShapeError } from './shapes.js';

const TYPE_HINTS = '@nested-object-types';
const UNMODELLED_METADATA = ['@attachments', '@counters', '@timeseries'];

interface Placed {
  /** Where it was given, for an error message. */
  place: string;
  id: string;
}

export type SeedDocument = Placed & { body: DocumentBody };
export type SeedItem = Placed & { value: ItemValue };
export type SeedEntry = SeedDocument | SeedItem;

export function seedError(place: string, problem: string): TypeError {
  return new TypeError(`Cannot seed ${place}: ${problem.replace(/\.$/, '')}. Nothing was loaded.`);
}

/** Adds the place to whatever `work` refuses. */
export function at<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof ShapeError || error instanceof ServerError ? seedError(place, error.message) : error;
  }
}

/** @param listedUnder The collection whose list holds the document, if any. */
export function readDocument(given: unknown, place: string, listedUnder?: string): SeedDocument {
  return at(place, () => {
    const document = withDateHints(given);
    const metadata = metadataOf(document);
    const unmodelled = UNMODELLED_METADATA.find((key) => key in metadata);
    if (unmodelled) refuse('', `has '${unmodelled}', which the reference server does not model. Remove that member`);
    if (metadata['@projection']) refuse('', "is a query's projection. Export whole documents, without 'select'");

    const id = takeId(document, metadata);
    const collection = collectionOf(id, metadata, listedUnder);
    document['@metadata'] =
      collection === undefined ? metadata : Object.assign(metadata, { '@collection': collection });
    return { place, id, body: toDocumentBody(id, document) };
  });
}

export function readItem(key: unknown, value: unknown, metadata: unknown, place: string): SeedItem {
  return at(place, () => {
    if (typeof key !== 'string' || key.trim() === '') refuse("'key'", `must be text, but is ${describe(key)}`);
    if (isGuardKey(key)) refuse('', 'is an atomic guard. Leave it out, and seed its document with guards');
    if (value === undefined) refuse('', "has no 'value'. Give one, or null");
    const stored = withDateHints({ Object: value, '@metadata': metadata });
    if (Object.keys(metadataOf(stored)).length === 0) delete stored['@metadata'];
    return { place, id: key, value: toItemValue(key, stored) };
  });
}

/** Notes each date as clients do, so that it loads as a `Date` again. */
function withDateHints(given: unknown): JsonObject {
  const hints: [string, string][] = [];
  const converted = toJsonValue(given, (path) => {
    if (!path.startsWith('@metadata.')) hints.push([path, 'date']);
  });
  if (!isJsonObject(converted)) refuse('', `must be an object, but is ${describe(given)}`);
  if (hints.length === 0) return converted;
  const metadata = metadataOf(converted);
  const known = metadata[TYPE_HINTS];
  metadata[TYPE_HINTS] = { ...Object.fromEntries(hints), ...(isJsonObject(known) && known) };
  return Object.assign(converted, { '@metadata': metadata });
}

function metadataOf(owner: JsonObject): JsonObject {
  const metadata = owner['@metadata'] ?? {};
  return isJsonObject(metadata) ? metadata : refuse("'@metadata'", `must be an object, but is ${describe(metadata)}`);
}

/** An `id` field leaves the document, since clients keep the id out of what they store. */
function takeId(document: JsonObject, metadata: JsonObject): string {
  const [exported, field] = [metadata['@id'], document.id];
  const id = exported ?? field;
  if (id === undefined) refuse('', "has no id. Give it an 'id' field, or '@id' in its '@metadata'");
  if (typeof id !== 'string' || id.trim() === '') {
    refuse('its id', `must be text such as "users/1", but is ${describe(id)}`);
  }
  if (typeof field === 'string' && lowerKey(field) !== lowerKey(id)) {
    refuse('', `has two ids, ${describe(id)} in '@metadata' and ${describe(field)} in 'id'. Keep one`);
  }
  if (/[/|]$/.test(id)) refuse(`its id ${describe(id)}`, 'asks the server to complete it. Give the whole id');
  checkId(id);
  if (exported === undefined) delete document.id;
  return id;
}

/** Undefined for an exported document that has none. */
function collectionOf(id: string, metadata: JsonObject, listedUnder: string | undefined): string | undefined {
  const named = metadata['@collection'] ?? listedUnder;
  if (named !== undefined) {
    if (typeof named !== 'string') refuse("'@collection'", `must be text, but is ${describe(named)}`);
    if (lowerKey(named) === lowerKey(listedUnder ?? named)) return named;
    refuse('', `is listed under ${describe(listedUnder)}, but its '@collection' is ${describe(named)}. Keep one`);
  }
  if ('@id' in metadata) return undefined;
  const [, first, rest] = /^([^/])([^/]*)\//u.exec(id) ?? [];
  if (first !== undefined) return first.toUpperCase() + rest;
  refuse('', `has no collection, and its id ${describe(id)} names none. List it as in { "Users": [...] }`);
}
