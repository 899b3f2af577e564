import fs from 'node:fs';
import { resolve } from 'node:path';
import { InvalidOperationException } from '../../src/index.js';
import { changeShape, ChangeTracker, outcomeOf, wholeState, type Change } from '../data/changes.js';
import { mergeChanges } from '../data/merge-changes.js';
import type { ReferenceServer } from '../server/reference-server.js';
import { lockFile } from './file-lock.js';
import { RecordFile } from './record-file.js';
import { damage, parseRecords, UnusableFile } from './record-format.js';
import { problemOf } from './system-errors.js';

/** Keeps a server's data in a file: one record of everything, then one for each change. */
export class StateFile {
  private readonly tracker: ChangeTracker;
  private failure: Error | null = null;

  private constructor(
    private readonly server: ReferenceServer,
    private readonly name: string,
    private readonly path: string,
    private file: RecordFile,
    private readonly unlock: () => void,
    private holdsOnlySeed: boolean,
  ) {
    this.tracker = new ChangeTracker(server.cluster);
  }

  /**
   * Loads the file into a fresh server or, if there is no file, calls `seed` and makes one.
   * @throws InvalidOperationException if the file cannot be used. It is then left as it was.
   */
  static open(server: ReferenceServer, name: string, seed: () => void): StateFile {
    const attempt = <T>(work: () => T): T => explaining(name, 'open', work);
    // A rewrite must replace a link's target, and two names for one file must share a lock.
    const path = attempt(() => (fs.existsSync(name) ? fs.realpathSync(name) : resolve(name)));
    const unlock = attempt(() => lockFile(path));
    try {
      const isNew = !fs.existsSync(path);
      if (isNew) seed();
      const file = attempt(() => (isNew ? writeWhole : load)(server, path));
      return new StateFile(server, name, path, file, unlock, isNew);
    } catch (error) {
      unlock();
      throw error;
    }
  }

  /**
   * Puts all changes so far on disk.
   * @throws InvalidOperationException if that fails, and ever after, since memory is then ahead of the file.
   */
  save(): void {
    if (this.failure) throw this.failure;
    try {
      explaining(this.name, 'write', () => this.write());
    } catch (error) {
      throw (this.failure = error as Error);
    }
  }

  close(): void {
    this.file.close();
    this.unlock();
  }

  /** Closes after a failed start. A file that this start made would keep the next one from loading its fixtures. */
  abandon(): void {
    if (this.holdsOnlySeed) fs.rmSync(this.path, { force: true });
    this.close();
  }

  private write(): void {
    const change = this.tracker.take();
    if (!change) return;
    this.holdsOnlySeed = false;
    this.file.append(JSON.stringify(change));
    if (!this.file.hasOutgrownFirstRecord) return;
    const outgrown = this.file;
    this.file = writeWhole(this.server, this.path);
    outgrown.close();
  }
}

function explaining<T>(name: string, action: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    const message =
      cause instanceof UnusableFile
        ? `The state file ${name} ${cause.message}.`
        : `Cannot ${action} the state file ${name}: ${problemOf(cause)}.`;
    throw new InvalidOperationException(message, { cause });
  }
}

function writeWhole({ cluster }: ReferenceServer, path: string): RecordFile {
  return RecordFile.create(path, JSON.stringify(wholeState(cluster)));
}

function load(server: ReferenceServer, path: string): RecordFile {
  const found = parseRecords(fs.readFileSync(path));
  const changes = found.records.map(readChange) as [Change, ...Change[]];
  const snapshot = mergeChanges(changes);
  const { nodeCount } = snapshot.cluster;
  if (nodeCount !== server.urls.length) {
    throw new UnusableFile(`is of a ${nodeCount}-node server. Start with --nodes ${nodeCount}, or name another file`);
  }
  server.replaceData(snapshot);
  for (const command of changes.flatMap(({ commands }) => commands)) {
    server.cluster.raft.remember(command.requestId, outcomeOf(command));
  }
  // Loading adds the databases that the server was started with, if the file lacks them.
  const isUnchanged = server.databases.length === snapshot.databases.length;
  return isUnchanged ? RecordFile.resume(path, found) : writeWhole(server, path);
}

function readChange(record: string, place: number): Change {
  try {
    return changeShape(JSON.parse(record), '');
  } catch (error) {
    throw damage(`in line ${place + 2}, ${problemOf(error)}`);
  }
}
