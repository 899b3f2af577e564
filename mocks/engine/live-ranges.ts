import { lowerKey } from '../../src/wire/keys.js';
import type { Replica } from './replica.js';

const REMEMBERED_RANGES = 1000;

export interface LiveRange {
  /** All three in lower case. */
  readonly database: string;
  readonly tag: string;
  readonly node: string;
  readonly high: number;
  /** The lowest number that its store is not known to have used. */
  next: number;
  /** True once a seeded or restored document has been found in the rest of it. */
  holdsTestData: boolean;
}

/** The HiLo ranges that stores hold. Nothing can take one back, so these outlive a reset or restore. */
export class LiveRanges {
  private ranges: LiveRange[] = [];

  open(replica: Replica, tag: string, low: number, high: number): void {
    const [database, node] = [lowerKey(replica.database), lowerKey(replica.tag)];
    const range = { database, tag: lowerKey(tag), node, high, next: low, holdsTestData: false };
    if (this.ranges.push(range) > REMEMBERED_RANGES) this.ranges.shift();
  }

  /** For a range that was used up or given back. */
  close(replica: Replica, tag: string, high: number): LiveRange | undefined {
    const range = this.at(replica).findLast((other) => other.high === high && other.tag === lowerKey(tag));
    this.ranges = this.ranges.filter((other) => other !== range);
    return range;
  }

  forget(database: string): void {
    this.ranges = this.ranges.filter((range) => range.database !== lowerKey(database));
  }

  /** The ranges that this node gave out. */
  at(replica: Replica): LiveRange[] {
    const [database, node] = [lowerKey(replica.database), lowerKey(replica.tag)];
    return this.ranges.filter((range) => range.database === database && range.node === node);
  }

  /** Learns how far each store has got from the ids that requests have written, other than `testData`. */
  noteUse(replica: Replica, testData: ReadonlySet<string>): void {
    const isUsed = (id: string): boolean => !testData.has(id) && !!replica.table.versions.get(id)?.writtenBy;
    for (const range of this.at(replica)) {
      while (range.next <= range.high && isUsed(idIn(range, range.next))) range.next++;
    }
  }
}

export function idIn({ tag, node }: LiveRange, number: number): string {
  return `${tag}/${number}-${node}`;
}
