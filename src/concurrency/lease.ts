import type { Clock } from '../clock.js';
import { InvalidArgumentException, InvalidOperationException, OutcomeUnknownError } from '../errors/index.js';
import { newRaftRequestId } from '../http/raft-request-id.js';
import {
  DeleteCompareExchangeValueOperation,
  PutCompareExchangeValueOperation,
  type CompareExchangeResult,
} from '../operations/compare-exchange.js';
import type { OperationExecutor } from '../operations/operation-executor.js';
import { LockLostError } from './lock-lost-error.js';

/** A lock that was acquired. Nothing renews it in the background. Overlapping calls run in the order they were made. */
export interface Lock {
  /** The key of its compare-exchange item. */
  readonly key: string;
  /** The fencing token: higher than that of every earlier holder, and lower than every later one's. `renew` raises it. */
  readonly index: number;
  /** When others may take it over, in milliseconds since the Unix epoch. */
  readonly expiresAt: number;
  /**
   * Makes the lease end `leaseMs` from now: by default, as long as it was acquired for.
   * @throws LockLostError if the lock was taken over or removed.
   * @throws InvalidOperationException if it was released.
   * @throws OutcomeUnknownError if the cluster did not answer. Renewing or releasing again is safe.
   */
  renew(leaseMs?: number): Promise<void>;
  /**
   * Frees the lock. Once that has succeeded, further calls do nothing.
   * @throws LockLostError if the lock was taken over or removed. The new holder keeps it.
   * @throws OutcomeUnknownError if the cluster did not answer. Releasing again is safe.
   */
  release(): Promise<void>;
}

/**
 * The stored value, which every later release must read. It has no `@expires`: a cluster-wide save may overwrite an
 * expired item at any index, and the sweep would bring in a third clock.
 */
interface LockItem {
  ravenkitLock: number;
  /** Made anew for each acquisition, so that a write whose answer was lost can be recognised. */
  owner: string;
  expiresAt: number;
}

const FORMAT = 1;

/** Takes a lock that is free or has expired. If it is held, gives the time at which that lease ends. */
export async function takeLease(
  operations: OperationExecutor,
  clock: Clock,
  key: string,
  leaseMs: number,
): Promise<Lock | number> {
  const owner = newRaftRequestId(clock);
  let queue: Promise<unknown> = Promise.resolve();
  let released = false;
  /** Set once a delete may have been applied unseen. */
  let releaseInDoubt: Error | undefined;

  const newItem = (milliseconds: number): LockItem => {
    if (!(Number.isFinite(milliseconds) && milliseconds > 0)) {
      throw new InvalidArgumentException('leaseMs must be a finite number above 0.');
    }
    return { ravenkitLock: FORMAT, owner, expiresAt: clock.now() + milliseconds };
  };

  /** Puts `item`, or without one deletes. Gives what it found in the way, if anything. */
  async function write(index: number, item?: LockItem): Promise<CompareExchangeResult<LockItem> | undefined> {
    for (let doubt: Error | undefined; ;) {
      try {
        const result = await operations.send<CompareExchangeResult<LockItem>>(
          item
            ? new PutCompareExchangeValueOperation(key, item, index)
            : new DeleteCompareExchangeValueOperation(key, index),
        );
        // Not `successful` alone, which older servers also report for deleting an absent key.
        if (result.value?.owner !== owner) return result;
        index = result.index;
        if (!result.successful) continue;
        if (item) Object.assign(lock, { index, expiresAt: item.expiresAt });
        return undefined;
      } catch (error) {
        if (doubt || !(error instanceof OutcomeUnknownError)) throw doubt ?? error;
        // A comparison is safe to repeat, and its answer shows whose the item is.
        doubt = error;
        if (!item) releaseInDoubt = error;
      }
    }
  }

  const inTurn = (step: () => Promise<void>): Promise<void> => (queue = queue.then(step, step));
  const lock: Lock = {
    key,
    index: 0,
    expiresAt: 0,
    renew: (milliseconds = leaseMs) =>
      inTurn(async () => {
        if (released) throw new InvalidOperationException(`The lock '${key}' was released. Acquire it again.`);
        if (await write(lock.index, newItem(milliseconds))) throw new LockLostError(key);
      }),
    release: () =>
      inTurn(async () => {
        // Within the lease nobody takes over, so an item that is gone after a doubtful delete went by that delete.
        if (!released && (await write(lock.index)) && !(releaseInDoubt && clock.now() < lock.expiresAt)) {
          throw releaseInDoubt ?? new LockLostError(key);
        }
        released = true;
      }),
  };

  for (let index = 0; ;) {
    const found = await write(index, newItem(leaseMs));
    if (!found) return lock;
    index = found.index;
    if (index === 0) continue;
    const { value } = found;
    if (value?.ravenkitLock !== FORMAT || !Number.isFinite(value.expiresAt)) {
      throw new InvalidOperationException(
        `'${key}' holds something else, or a newer version's lock. Use another key, or upgrade ravenkit.`,
      );
    }
    if (value.expiresAt > clock.now()) return value.expiresAt;
  }
}
