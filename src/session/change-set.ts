import { InvalidOperationException } from '../errors/index.js';
import { setMember } from '../wire/json.js';
import { lowerKey } from '../wire/keys.js';
import type { TrackChangesCommand } from '../wire/protocol.js';
import { captureChange, deleteWrite, isCancelled, PutWrite } from './document-writes.js';
import type { SessionState } from './session-state.js';
import type { TrackedDocument } from './tracked-document.js';
import type { Write } from './write.js';

/** All that a save sends, taken at one moment. What the program does afterwards belongs to the next save. */
export interface ChangeSet {
  /** Deletes, puts and compare-exchange changes. */
  writes: Write[];
  /** Checked after `writes` and before `deferred`, which may change the documents read. */
  readCheck: TrackChangesCommand | null;
  deferred: Write[];
  /** New entities that were deleted again, and need no command. */
  cancelled: TrackedDocument[];
}

export function collectChanges(state: SessionState): ChangeSet {
  const deletes: Write[] = [];
  const puts: Write[] = [];
  const cancelled: TrackedDocument[] = [];
  const unchanged: TrackedDocument[] = [];
  for (const tracked of state.documents.byEntity.values()) {
    const change = captureChange(state, tracked);
    if (isCancelled(state, tracked)) cancelled.push(tracked);
    else if (!change && !tracked.deleted) unchanged.push(tracked);
    else {
      refuseDeferred(state, tracked);
      if (change) puts.push(new PutWrite(state, tracked, change.snapshot, change.metadata));
      else deletes.push(deleteWrite(state, tracked));
    }
  }
  const writes = [...deletes, ...puts, ...state.items.writes(() => state.saveTick)];
  const deferred = [...state.deferred].map((entry): Write => {
    const write = entry.toWrite();
    return {
      ...write,
      commit(result) {
        state.undefer(entry);
        write.commit(result);
      },
    };
  });
  const checksReads = state.settings.optimisticMode === 'WritesAndReads';
  return { writes, readCheck: checksReads ? readCheck(state, unchanged, writes) : null, deferred, cancelled };
}

function refuseDeferred({ deferredById }: SessionState, { id, deleted }: TrackedDocument): void {
  const command = deferredById.size > 0 && deferredById.get(lowerKey(id));
  if (!command) return;
  throw new InvalidOperationException(
    `Cannot perform save because document ${id} has been ${deleted ? 'deleted' : 'modified'} by the session and ` +
      `is also taking part in deferred ${command.type} command. Save between the two.`,
  );
}

function readCheck(state: SessionState, unchanged: TrackedDocument[], writes: Write[]): TrackChangesCommand | null {
  const reads = new Map(state.documents.observed);
  for (const { id, changeVector, checked } of unchanged) {
    const key = lowerKey(id);
    if (checked === false) reads.delete(key);
    else if (changeVector !== null && !reads.has(key)) reads.set(key, [id, changeVector]);
  }
  // A written document carries its own check, and would fail this one against its new vector.
  for (const { command } of writes) if ('Id' in command && command.Id) reads.delete(lowerKey(command.Id));
  if (reads.size === 0) return null;

  const vectors: Record<string, string> = {};
  for (const [id, changeVector] of reads.values()) setMember(vectors, id, changeVector);
  return { Type: 'BatchTrackChanges', TrackedEntities: vectors };
}
