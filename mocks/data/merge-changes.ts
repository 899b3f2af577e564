import { lowerKey } from '../../src/wire/keys.js';
import type { Change } from './changes.js';
import type { DatabaseSnapshot, NodeSnapshot, Snapshot, VersionSnapshot } from './snapshot-format.js';

/** Adds up changes, of which the first is a whole state, to the snapshot that they describe. */
export function mergeChanges(changes: readonly [Change, ...Change[]]): Snapshot {
  const databases = new Map<string, MergedDatabase>();
  for (const { snapshot, droppedDatabases, sweptItems } of changes) {
    for (const name of droppedDatabases) databases.delete(name);
    for (const part of snapshot.databases) {
      const database = databases.get(part.name) ?? new MergedDatabase(part);
      databases.set(part.name, database);
      database.add(part);
    }
    for (const { database, keys } of sweptItems) for (const key of keys) databases.get(database)?.items.delete(key);
  }
  const { snapshot } = changes.at(-1) ?? changes[0];
  return { ...snapshot, databases: [...databases.values()].map((database) => database.whole()) };
}

class MergedDatabase {
  /** Null for a tombstone. */
  readonly items = new Map<string, DatabaseSnapshot['items'][number] | null>();
  private readonly identities = new Map<string, number>();
  private readonly nodes = new Map<string, { documents: Map<string, VersionSnapshot>; collections: Set<string> }>();

  constructor(private latest: DatabaseSnapshot) {}

  add(part: DatabaseSnapshot): void {
    // Index definitions are given again only when the database's record has changed.
    const { indexes } = part.recordIndex === this.latest.recordIndex ? this.latest : part;
    this.latest = { ...part, indexes };
    for (const item of part.items) this.items.set(item.key, item);
    for (const key of part.itemTombstones) this.items.set(key, null);
    for (const [prefix, value] of Object.entries(part.identities)) this.identities.set(prefix, value);
    for (const { tag, documents, collections } of part.nodes) {
      const node = this.nodes.get(tag) ?? { documents: new Map(), collections: new Set() };
      this.nodes.set(tag, node);
      for (const version of documents) node.documents.set(lowerKey(version.id), version);
      for (const name of collections) node.collections.add(name);
    }
  }

  whole(): DatabaseSnapshot {
    return {
      ...this.latest,
      identities: Object.fromEntries(this.identities),
      items: [...this.items.values()].filter((item) => item !== null),
      itemTombstones: [...this.items.keys()].filter((key) => this.items.get(key) === null),
      nodes: this.latest.nodes.map((node): NodeSnapshot => {
        const { documents = [], collections = [] } = this.nodes.get(node.tag) ?? {};
        return { ...node, documents: [...documents.values()], collections: [...collections] };
      }),
    };
  }
}
