import type { Clock } from '../../src/index.js';
import type { Cluster } from '../engine/cluster.js';
import type { Random } from '../engine/random.js';
import type { Timekeeper } from './timekeeper.js';

/** A test for whether an item has changed from now on, or undefined if there is no item to wait for. */
export function whenItemChanges(cluster: Cluster, database: string, key: string): (() => boolean) | undefined {
  const indexNow = (): number | undefined => cluster.find(database)?.items.peek(key)?.index;
  const index = indexNow();
  return index === undefined ? undefined : () => indexNow() !== index;
}

/** The clock of a store that follows the server's time. */
export function createStoreClock(cluster: Cluster, time: Timekeeper, database: string, random: Random): Clock {
  return {
    now: () => time.now(),
    random: () => random.next(),
    busyUntil: (finished) => time.busyUntil(finished),
    async sleep(timeoutMs, { signal, pollingKey, isTimeout } = {}) {
      // A timeout waits for something else to end, as a poll does, so the clock must not skip to it at once.
      const until = isTimeout ? () => false : pollingKey ? whenItemChanges(cluster, database, pollingKey) : undefined;
      const end = await time.waiting.wait({ until, timeoutMs, signal });
      if (end === 'aborted') throw signal?.reason;
    },
  };
}
