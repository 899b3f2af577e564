import type { Cluster } from '../engine/cluster.js';
import type { Database } from '../engine/database.js';
import { DEFAULT_SWEEP_PERIOD_MS, SweepSchedule } from '../engine/sweeps.js';
import { findEndangeredIds } from '../engine/test-data.js';
import { checkDistinct, rebuildDatabase } from './rebuild.js';
import { describe, isRecord, ShapeError } from './shapes.js';
import { SNAPSHOT_FORMAT, SNAPSHOT_VERSION, snapshotShape, type Snapshot } from './snapshot-format.js';

interface RestorePlan {
  /** Where a manual clock is to stand. */
  time: number;
  /** Fills the cluster, which has been cleared. It cannot fail. */
  install: () => void;
}

/** Checks the whole snapshot and builds its databases aside, without changing the cluster. */
export function planRestore(cluster: Cluster, given: unknown): RestorePlan {
  checkFormat(given);
  try {
    const snapshot = snapshotShape(given, '');
    checkNodeCount(snapshot.cluster.nodeCount, cluster.tags.length);
    checkDistinct(
      snapshot.databases.map(({ name }) => name),
      'databases',
    );
    const databases = snapshot.databases.map((saved, place) =>
      rebuildDatabase(cluster, saved, snapshot.cluster.raftIndex, `databases[${place}]`),
    );
    return { time: snapshot.time, install: () => install(cluster, snapshot, databases) };
  } catch (error) {
    if (!(error instanceof ShapeError)) throw error;
    throw new TypeError(`The snapshot is damaged: ${error.message}. Take it again, or mend that part.`, {
      cause: error,
    });
  }
}

function checkFormat(given: unknown): void {
  if (!isRecord(given) || given.format !== SNAPSHOT_FORMAT) {
    const advice = typeof given === 'string' ? 'Parse the text with JSON.parse first' : 'To load documents, use seed()';
    throw new TypeError(`restore() needs the result of snapshot(), but was given ${describe(given)}. ${advice}.`);
  }
  if (typeof given.version === 'number' && given.version > SNAPSHOT_VERSION) {
    throw new TypeError(
      `The snapshot has version ${given.version}, but this ravenkit reads up to version ${SNAPSHOT_VERSION}. ` +
        'Upgrade ravenkit.',
    );
  }
}

function checkNodeCount(saved: number, present: number): void {
  if (saved === present) return;
  throw new TypeError(
    `The snapshot is of a ${saved}-node server, but this one has ${present}. Restore it on one made with nodes: ${saved}.`,
  );
}

function install(cluster: Cluster, snapshot: Snapshot, databases: readonly Database[]): void {
  const { clock, random, ranges } = cluster.environment;
  const saved = snapshot.cluster;
  cluster.id = saved.id;
  cluster.raft.skipTo(saved.raftIndex);
  cluster.replicationHeld = saved.replicationHeld;
  random.state = saved.randomState;
  clock.restart(latestTimestamp(snapshot));
  cluster.itemSweep = SweepSchedule.dueAt(DEFAULT_SWEEP_PERIOD_MS, saved.nextItemSweepAt);

  for (const database of databases) {
    cluster.addDatabase(database);
    findEndangeredIds(database);
    for (const { replica } of database.sites.values()) {
      for (const { tag, high } of ranges.at(replica)) {
        database.hiLoFloors.set(tag, Math.max(high, database.hiLoFloors.get(tag) ?? 0));
      }
    }
  }
  // A real clock may be far behind the snapshot's.
  for (const sweep of [cluster.itemSweep, ...databases.map(({ documentSweep }) => documentSweep)]) {
    if (sweep) sweep.nextAt = Math.min(sweep.nextAt, clock.now() + sweep.periodMs);
  }
}

/** Conflicts go to the later write, so new writes must be later than all restored ones. */
function latestTimestamp({ databases }: Snapshot): string | undefined {
  let latest: string | undefined;
  for (const { documents, missedWrites } of databases.flatMap(({ nodes }) => nodes)) {
    for (const { lastModified } of [...documents, ...missedWrites]) {
      if (latest === undefined || lastModified > latest) latest = lastModified;
    }
  }
  return latest;
}
