import { checkOptions } from '../arguments.js';
import { Operation, type OperationContext } from './operation.js';
import { camelCased } from './replies.js';

/** Whether and how often a database deletes the documents whose `@expires` has passed. */
export interface ExpirationConfiguration {
  /** Turns the sweeps off. */
  disabled?: boolean;
  /** The time between sweeps: 60 by default. A licence may set a minimum. */
  deleteFrequencyInSec?: number;
}

/** The result of a {@link ConfigureExpirationOperation}. */
export interface ConfigureExpirationOperationResult {
  /** The place of the change in the cluster's log. */
  raftCommandIndex: number;
}

/**
 * Turns the expiration of documents on or off: `store.maintenance.send`. It is off in a new database.
 *
 * @example
 * ```ts
 * import { ConfigureExpirationOperation, DocumentStore } from 'ravenkit';
 *
 * const store = new DocumentStore('http://127.0.0.1:8080', 'shop');
 * await store.maintenance.send(new ConfigureExpirationOperation({ disabled: false, deleteFrequencyInSec: 60 }));
 * ```
 */
export class ConfigureExpirationOperation extends Operation<ConfigureExpirationOperationResult> {
  readonly #body: string;

  /**
   * Replaces the database's whole expiration configuration.
   * @throws InvalidArgumentException if a setting is unknown.
   */
  constructor(configuration: ExpirationConfiguration) {
    super();
    checkOptions(configuration, 'The operation', ['disabled', 'deleteFrequencyInSec']);
    const { disabled, deleteFrequencyInSec } = configuration;
    this.#body = JSON.stringify({ Disabled: !!disabled, DeleteFrequencyInSec: deleteFrequencyInSec });
  }

  /** @internal */
  run(context: OperationContext): Promise<ConfigureExpirationOperationResult> {
    return context.execute({
      method: 'POST',
      path: '/admin/expiration/config',
      body: this.#body,
      kind: 'raft',
      parse: camelCased<ConfigureExpirationOperationResult>,
    });
  }
}
