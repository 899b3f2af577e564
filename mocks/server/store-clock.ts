import type { Clock } from '../../src/index.js';
import type { Cluster } from '../engine/cluster.js';
import type { Random } from '../engine/random.js';
import type { Timekeeper } from './timekeeper.js';

/** The clock of a store that follows the server's time. */
export function createStoreClock(cluster: Cluster, time: Timekeeper, database: string, random: Random): Clock {
  const whenChanged = (key: string): (() => boolean) | undefined => {
    const indexNow = (): number | undefined => cluster.find(database)?.items.peek(key)?.index;
    const index = indexNow();
    return index === undefined ? undefined : () => indexNow() !== index;
  };
  return {
    now: () => time.now(),
    random: () => random.next(),
    busyUntil: (finished) => time.busyUntil(finished),
    async sleep(timeoutMs, { signal, pollingKey } = {}) {
      const until = pollingKey === undefined ? undefined : whenChanged(pollingKey);
      const end = await time.waiting.wait({ until, timeoutMs, signal });
      if (end === 'aborted') throw signal?.reason;
    },
  };
}
