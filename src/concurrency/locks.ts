import type { Clock } from '../clock.js';
import { InvalidArgumentException, RavenTimeoutException } from '../errors/index.js';
import { checkFunction, checkOptions } from '../arguments.js';
import type { OperationExecutor } from '../operations/operation-executor.js';
import { backOffMs } from './back-off.js';
import { takeLease, type Lock } from './lease.js';
import { LockLostError } from './lock-lost-error.js';

/** Options of {@link Locks.tryAcquire}. */
export interface LockOptions {
  /** How long the lock is safe from being taken over. Allow for the work, its pauses and clock skew. */
  leaseMs: number;
  /** Gives up acquiring. A request in flight is seen through, and a lock that it won is released. */
  signal?: AbortSignal;
}

/** Options of {@link Locks.acquire} and {@link Locks.withLock}. */
export interface AcquireOptions extends LockOptions {
  /** The longest wait for the holder. No limit by default; 0 tries once. */
  timeoutMs?: number;
}

/**
 * Leases on compare-exchange items, which the whole cluster agrees on: `store.locks`. They are neither reentrant nor
 * fair.
 *
 * @example
 * ```ts
 * import { DocumentStore } from 'ravenkit';
 *
 * const store = new DocumentStore('http://127.0.0.1:8080', 'shop');
 * await store.locks.withLock('printers/first-floor', { leaseMs: 60_000 }, async (lock) => {
 *   console.log('Printing with fencing token', lock.index);
 * });
 * ```
 */
export class Locks {
  readonly #operations: OperationExecutor;
  readonly #clock: Clock;

  /** @internal */
  constructor(operations: OperationExecutor, clock: Clock) {
    this.#operations = operations;
    this.#clock = clock;
  }

  /**
   * Takes a lock that is free or whose lease has run out; null if it is held.
   * @throws InvalidOperationException if the key holds something else, or a lock in a newer format.
   * @throws OutcomeUnknownError if the cluster did not answer. The lock may then stay taken for `leaseMs`.
   */
  async tryAcquire(key: string, options: LockOptions): Promise<Lock | null> {
    const taken = await this.#take(key, options);
    return typeof taken === 'number' ? null : taken;
  }

  /**
   * Takes a lock, waiting until its holder releases it or that lease runs out.
   * @throws RavenTimeoutException if it is still held after `timeoutMs`.
   * @throws InvalidOperationException if the key holds something else, or a lock in a newer format.
   * @throws OutcomeUnknownError if the cluster did not answer. The lock may then stay taken for `leaseMs`.
   */
  async acquire(key: string, options: AcquireOptions): Promise<Lock> {
    const clock = this.#clock;
    const { timeoutMs = Infinity, signal } = { ...options };
    if (!(typeof timeoutMs === 'number' && timeoutMs >= 0)) {
      throw new InvalidArgumentException('timeoutMs must be a non-negative number.');
    }
    const deadline = clock.now() + timeoutMs;
    for (let attempt = 1; ; attempt++) {
      const taken = await this.#take(key, options);
      if (typeof taken !== 'number') return taken;
      const now = clock.now();
      if (now >= deadline) {
        throw new RavenTimeoutException(`The lock '${key}' is still held. Try again, or raise timeoutMs.`);
      }
      const pause = Math.min(backOffMs(clock, attempt), taken - now, deadline - now);
      await clock.sleep(Math.max(0, pause), { signal, pollingKey: key });
    }
  }

  /**
   * Acquires a lock, runs `work`, releases the lock and gives what `work` returned or threw. If `work` ended within
   * the lease, a release that cannot reach the cluster changes nothing of that: the lease runs out by itself.
   * @throws LockLostError if another may have held the lock while `work` ran. Its `cause` is what `work` threw.
   * @throws The errors of {@link Locks.acquire}. `work` has then not run.
   */
  async withLock<T>(key: string, options: AcquireOptions, work: (lock: Lock) => T | Promise<T>): Promise<T> {
    checkFunction(work, 'The work, after the key and the options,');
    const lock = await this.acquire(key, options);
    const finished = Promise.resolve(lock).then(work);
    this.#clock.busyUntil?.(finished);
    const cause = await finished.then(
      () => undefined,
      (error: unknown) => error,
    );
    const overran = this.#clock.now() >= lock.expiresAt;
    await lock.release().catch((error) => {
      if (overran || error instanceof LockLostError) throw new LockLostError(key, { cause });
    });
    return finished;
  }

  async #take(key: string, options: LockOptions): Promise<Lock | number> {
    checkOptions(options, 'A lock', ['leaseMs', 'timeoutMs', 'signal']);
    const { leaseMs, signal } = options;
    signal?.throwIfAborted();
    // The request does not get the signal: cut off, it could leave a lease that nobody knows of.
    const taken = await takeLease(this.#operations, this.#clock, key, leaseMs);
    if (signal?.aborted && typeof taken !== 'number') await taken.release().catch(() => {});
    signal?.throwIfAborted();
    return taken;
  }
}
