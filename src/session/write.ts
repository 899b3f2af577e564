import type { BatchCommand, BatchResult } from '../wire/protocol.js';

/** One command of a save. Making it changes nothing in the session, so a failed save leaves all pending. */
export interface Write {
  readonly command: BatchCommand;
  /** The stored vector may hide a guard's index, which must be looked up before a guarded save. */
  readonly guardUnknown?: boolean;
  /** Brings the session up to date once the batch is committed. `result` has the command's `Type`. */
  commit(result: BatchResult): void;
}

/** A command for an id, not an entity. These go last in a save, in the order of the calls that made them. */
export interface DeferredCommand {
  readonly id: string;
  readonly type: 'DELETE' | 'PATCH';
  /** Called for each attempt to save. */
  toWrite(): Write;
}
