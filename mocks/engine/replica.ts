import { lowerKey } from '../../src/wire/keys.js';
import { formatVector, historyOf, mergeEntries, parseVector, type VectorEntry } from './change-vector.js';
import { DocumentTable } from './document-table.js';
import { liveDocument, type StoredDocument, type Version } from './document.js';
import type { Access, Journal } from './journal.js';

/** One node's documents of one database. Everything read or written through it goes into the journal. */
export class Replica {
  readonly table = new DocumentTable();
  /** The last etag taken on this node. */
  etag = 0;
  /** The database's change vector: every write that this node has seen. */
  entries: readonly VectorEntry[] = [];
  /** Told of each id that a committed transaction changed, with the version it replaced. */
  readonly watchers = new Set<(key: string, previous: Version | undefined) => void>();
  private replaced: [key: string, previous: Version | undefined][] | null = null;

  constructor(
    readonly database: string,
    readonly tag: string,
    readonly id: string,
    private readonly journal: Journal,
  ) {}

  get vector(): string {
    return formatVector(this.entries);
  }

  read(id: string): Version | undefined {
    const key = lowerKey(id);
    const version = this.table.versions.get(key);
    this.record('read', key, false, liveDocument(version)?.vector ?? null);
    return version;
  }

  /** Documents in id order. */
  startingWith(prefix: string, after?: string): Iterable<StoredDocument> {
    this.noteScan(prefix);
    return this.table.startingWith(lowerKey(prefix), after && lowerKey(after));
  }

  /** Documents from the first written to the last. */
  inWriteOrder(): StoredDocument[] {
    this.noteScan('');
    this.noteWriteOrder();
    return [...this.table.startingWith('')].sort((a, b) => a.etag - b.etag);
  }

  /** Records that a result depends on every id with this prefix, in one collection or in all. */
  noteScan(prefix: string, collection?: string): void {
    this.record('read', lowerKey(prefix), true, null, collection);
  }

  /** Records that a result depends on the order in which documents were written. */
  noteWriteOrder(): void {
    this.journal.touch('read', 'writeOrder', this.database);
  }

  /** Takes an etag, and gives the vector of a write made on this node over `previous`. */
  nextLocalWrite(previous: string): { etag: number; vector: string } {
    const local = { tag: this.tag, etag: ++this.etag, id: this.id };
    // The database's vector covers every entry of a stored one except TRXN.
    const merged = mergeEntries(this.entries, previous.includes('TRXN') ? parseVector(previous) : []);
    const place = merged.findIndex(({ id }) => id === this.id);
    merged[place < 0 ? merged.length : place] = local;
    this.entries = mergeEntries(this.entries, [local]);
    return { etag: local.etag, vector: formatVector(merged) };
  }

  /** Notes that this node has seen the writes of a vector made elsewhere. */
  absorb(vector: string): void {
    this.entries = mergeEntries(this.entries, historyOf(vector));
  }

  write(version: Version): void {
    const key = lowerKey(version.id);
    const previous = this.table.versions.get(key);
    const [from, to] = [liveDocument(previous)?.body.collection, liveDocument(version)?.body.collection];
    if (to === undefined || (from !== undefined && from !== to)) this.record('delete', key, false, null, from);
    if (to !== undefined) this.record('write', key, false, version.vector, to);
    this.table.set(key, version);
    if (this.replaced) this.replaced.push([key, previous]);
    else this.announce(key, previous);
  }

  /** Runs `work` as one local transaction: if it throws, none of its writes remain. */
  atomically<T>(work: () => T): T {
    const { etag, entries } = this;
    const collectionCount = this.table.collections.size;
    const forgetWrites = this.journal.savepoint();
    const replaced: NonNullable<typeof this.replaced> = (this.replaced = []);
    try {
      const result = work();
      for (const [key, previous] of replaced) this.announce(key, previous);
      return result;
    } catch (error) {
      for (const [key, previous] of replaced.reverse()) this.table.set(key, previous);
      for (const name of [...this.table.collections.keys()].slice(collectionCount)) this.table.collections.delete(name);
      this.etag = etag;
      this.entries = entries;
      forgetWrites();
      throw error;
    } finally {
      this.replaced = null;
    }
  }

  private announce(key: string, previous: Version | undefined): void {
    for (const watcher of this.watchers) watcher(key, previous);
  }

  private record(action: Access['action'], key: string, prefix: boolean, version: string | null, name?: string): void {
    const { database, tag: node } = this;
    const collection = name && lowerKey(name);
    this.journal.record({ action, resource: 'document', database, node, key, prefix, collection, version });
  }
}
