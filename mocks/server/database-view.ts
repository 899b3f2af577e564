import type { Item } from '../engine/compare-exchange.js';
import type { Site } from '../engine/database.js';
import { documentJson, liveDocument, type StoredDocument } from '../engine/document.js';
import { inCollection } from '../engine/indexing.js';
import { visibleVector } from '../engine/rules.js';

/** A document as a load returns it. */
export interface DocumentView {
  [field: string]: unknown;
  /** What the writer stored, and what the server adds. */
  '@metadata': {
    [key: string]: unknown;
    /** Spelled as in the latest put. */
    '@id': string;
    /** Names this version of the document. */
    '@change-vector': string;
    /** The server's time at the latest write, in ISO 8601. */
    '@last-modified': string;
    /** Absent if it was stored without one. */
    '@collection'?: string;
  };
}

/** A compare-exchange item or an atomic guard. */
export interface CompareExchangeItemView {
  /** In lower case. */
  key: string;
  /** The Raft index of its last write. */
  index: number;
  /** The payload. */
  value: unknown;
  /** Empty if it has none. */
  metadata: Record<string, unknown>;
}

/** Reads a database without sending a request. Each call gives copies of what is there at that moment. */
export interface DatabaseView {
  /** The document with this id, or null. */
  document(id: string): DocumentView | null;
  /** Documents in id order, including the `Raven/Hilo/…` ones that hand out ids. */
  documents(filter?: { startsWith?: string; collection?: string }): DocumentView[];
  /** The item with this key, or null. A document's guard has the key `rvn-atomic/<id>`. */
  compareExchangeItem(key: string): CompareExchangeItemView | null;
  /** Items in key order, guards included. */
  compareExchangeItems(filter?: { startsWith?: string }): CompareExchangeItemView[];
}

/** @param currentSite Called for each read, so that a view outlives a reset. */
export function createDatabaseView(currentSite: () => Site): DatabaseView {
  return {
    document(id) {
      const site = currentSite();
      const document = liveDocument(site.replica.read(id));
      return document ? viewDocument(site, document) : null;
    },
    documents({ startsWith = '', collection } = {}) {
      const site = currentSite();
      return [...site.replica.startingWith(startsWith)]
        .filter(inCollection(collection))
        .map((document) => viewDocument(site, document));
    },
    compareExchangeItem(key) {
      const item = currentSite().items.get(key);
      return item ? viewItem(item) : null;
    },
    compareExchangeItems: ({ startsWith = '' } = {}) => [...currentSite().items.startingWith(startsWith)].map(viewItem),
  };
}

function viewDocument(site: Site, document: StoredDocument): DocumentView {
  return JSON.parse(documentJson(document, visibleVector(site, document))) as DocumentView;
}

function viewItem({ key, index, json }: Item): CompareExchangeItemView {
  const stored = JSON.parse(json) as { Object?: unknown; '@metadata'?: Record<string, unknown> };
  return { key, index, value: stored.Object ?? null, metadata: stored['@metadata'] ?? {} };
}
