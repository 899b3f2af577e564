import { RavenException } from './raven-exception.js';

/** No node could serve the request in the attempts allowed. Nothing was written. */
export class AllTopologyNodesDownException extends RavenException {
  static {
    this.prototype.name = 'AllTopologyNodesDownException';
  }
}

/** The reply was not RavenDB's: a redirect, a proxy's error page or broken JSON. */
export class BadResponseException extends RavenException {
  static {
    this.prototype.name = 'BadResponseException';
  }
}

/**
 * A write may or may not have been applied, and the client cannot find out safely. Read the data before you repeat it.
 * `cause` is the last failure.
 *
 * @example
 * ```ts
 * import { DocumentStore, OutcomeUnknownError } from 'ravenkit';
 *
 * const store = new DocumentStore('http://127.0.0.1:8080', 'shop');
 * const session = store.openSession();
 * await session.delete('orders/1');
 * try {
 *   await session.saveChanges();
 * } catch (error) {
 *   if (!(error instanceof OutcomeUnknownError)) throw error;
 *   console.log('Still there:', await store.openSession().advanced.exists('orders/1'));
 * }
 * ```
 */
export class OutcomeUnknownError extends RavenException {
  static {
    this.prototype.name = 'OutcomeUnknownError';
  }
}
