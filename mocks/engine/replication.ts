import { isAhead } from './change-vector.js';
import { resolveConflict } from './conflicts.js';
import type { Version } from './document.js';
import type { Replica } from './replica.js';

/** One direction of replication between two members of a database. */
export class ReplicationLink {
  /** The ids that the source has changed since the last delivery. */
  private readonly changed = new Set<string>();

  constructor(
    readonly source: Replica,
    readonly target: Replica,
  ) {
    source.watchers.add((key) => this.changed.add(key));
  }

  /** Finds what is unsent by comparing both ends, for documents that came from elsewhere. */
  findOwed(): void {
    for (const [key, { vector }] of this.source.table.versions) {
      if (this.target.table.versions.get(key)?.vector !== vector) this.changed.add(key);
    }
  }

  /** Whether the source's version of an id holds a write that the target has not seen. */
  owes(key: string): boolean {
    const [ours, theirs] = [this.source.table.versions.get(key), this.target.table.versions.get(key)];
    return !!ours && this.changed.has(key) && (!theirs || isAhead(ours.vector, theirs.vector));
  }

  owedKeys(): string[] {
    return [...this.changed].filter((key) => this.owes(key));
  }

  /** Sends all that is owed, in write order, so that a transaction arrives whole. False if nothing was. */
  deliver(): boolean {
    if (this.changed.size === 0) return false;
    const versions = this.owedKeys().flatMap((key) => this.source.read(key) ?? []);
    this.changed.clear();
    for (const version of versions.sort((a, b) => a.etag - b.etag)) this.receive(version);
    return versions.length > 0;
  }

  private receive(incoming: Version): void {
    const { target } = this;
    const local = target.read(incoming.id);
    const kept = local && isAhead(local.vector, incoming.vector) ? resolveConflict(local, incoming) : incoming;
    target.absorb(kept.vector);
    target.write({ ...kept, etag: ++target.etag });
  }
}
