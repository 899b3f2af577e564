import { lowerKey } from '../../src/wire/keys.js';
import { liveDocument, type StoredDocument, type Version } from './document.js';
import { SortedKeys } from './sorted-keys.js';
import { parseDate } from './time.js';

export interface CollectionCount {
  /** The first spelling used. */
  readonly name: string;
  count: number;
}

/** Versions by lower-cased id, with the indexes and counts that follow from them. */
export class DocumentTable {
  readonly versions = new Map<string, Version>();
  readonly collections = new Map<string, CollectionCount>();
  readonly counts = { document: 0, tombstone: 0, conflict: 0 };
  /** When each document that has `@expires` falls due. */
  readonly expiries = new Map<string, number>();
  private readonly liveKeys = new SortedKeys();

  /** Undefined forgets the id altogether, which only a rollback does. */
  set(key: string, version: Version | undefined): void {
    const previous = this.versions.get(key);
    if (previous) this.count(previous, -1);
    if (version) this.count(version, 1);
    if (version) this.versions.set(key, version);
    else this.versions.delete(key);

    const [before, after] = [liveDocument(previous), liveDocument(version)];
    if (after && !before) this.liveKeys.add(key);
    if (before && !after) this.liveKeys.delete(key);

    const expiresAt = parseDate(after?.body.expires);
    if (expiresAt !== null) this.expiries.set(key, expiresAt);
    else if (before?.body.expires) this.expiries.delete(key);
  }

  collection(name: string): CollectionCount {
    const key = lowerKey(name);
    let collection = this.collections.get(key);
    if (!collection) this.collections.set(key, (collection = { name, count: 0 }));
    return collection;
  }

  *startingWith(prefix: string, after?: string): Generator<StoredDocument> {
    for (const key of this.liveKeys.startingWith(prefix, after)) yield this.versions.get(key) as StoredDocument;
  }

  private count(version: Version, change: number): void {
    this.counts[version.kind] += change;
    if (version.kind === 'document') this.collection(version.body.collection).count += change;
  }
}
