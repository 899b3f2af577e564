import { lowerKey } from '../../src/wire/keys.js';
import { liveDocument, type StoredDocument, type Version } from './document.js';
import type { Replica } from './replica.js';

/** A query filters and sorts by what was indexed, and returns the document as it is now. */
export interface IndexEntry {
  indexed: StoredDocument;
  current: StoredDocument;
}

/** The automatic indexes of one replica. They are always fresh unless held, so only what they missed is stored. */
export class Indexing {
  /** For each id written while held, the version that the indexes last saw. */
  private missed: Map<string, Version | undefined> | null = null;
  private readonly remember = (key: string, previous: Version | undefined): void => {
    if (!this.missed?.has(key)) this.missed?.set(key, previous);
  };

  constructor(private readonly replica: Replica) {}

  get isHeld(): boolean {
    return this.missed !== null;
  }

  hold(): void {
    this.missed ??= new Map();
    this.replica.watchers.add(this.remember);
  }

  release(): void {
    this.missed = null;
    this.replica.watchers.delete(this.remember);
  }

  /** Indexes everything written so far, without ending a hold. */
  catchUp(): void {
    this.missed?.clear();
  }

  /** @param collection Undefined for all documents. */
  isStale(collection?: string): boolean {
    const belongs = inCollection(collection);
    return [...(this.missed ?? [])].some(([key, old]) => belongs(old) || belongs(this.replica.table.versions.get(key)));
  }

  /** What was indexed of documents that have been deleted since. */
  deleted(collection?: string): StoredDocument[] {
    const gone = [...(this.missed ?? [])].filter(([key]) => !liveDocument(this.replica.table.versions.get(key)));
    return gone.map(([, indexed]) => indexed).filter(inCollection(collection));
  }

  /** In id order. @param collection Undefined for all documents. */
  *entries(collection?: string): Generator<IndexEntry> {
    const belongs = inCollection(collection);
    this.replica.noteScan('', collection);
    for (const current of this.replica.table.startingWith('')) {
      const key = this.missed && lowerKey(current.id);
      const indexed = key !== null && this.missed?.has(key) ? this.missed.get(key) : current;
      if (belongs(indexed)) yield { indexed, current };
    }
  }
}

/** Tests whether a version is a document of the collection, or of any if that is undefined. */
export function inCollection(name: string | undefined): (version: Version | undefined) => version is StoredDocument {
  const wanted = name && lowerKey(name);
  return (version): version is StoredDocument => {
    const collection = liveDocument(version)?.body.collection;
    return collection !== undefined && (wanted === undefined || collection === name || lowerKey(collection) === wanted);
  };
}
