import { RavenException } from '../errors/index.js';

/**
 * A lock is no longer its holder's: it was taken over after its lease ran out, or its item was removed. From
 * `withLock`, `cause` is what the work threw, if it did.
 */
export class LockLostError extends RavenException {
  static {
    this.prototype.name = 'LockLostError';
  }

  /** The key of the lock. */
  readonly key: string;

  /** Takes the key of the lock. */
  constructor(key: string, options?: { cause?: unknown }) {
    super(`The lock '${key}' was lost: another may have taken it over. Renew sooner, or raise leaseMs.`, options);
    this.key = key;
  }
}
