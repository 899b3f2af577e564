import { InvalidArgumentException } from '../errors/index.js';
import type { RequestOptions } from '../http/command.js';
import { checkOptions } from '../arguments.js';
import type { Operation, OperationContext } from './operation.js';

/** With no database, the store's default is meant. */
export type ContextFactory = (database: string | undefined, options: RequestOptions) => OperationContext;

/** Sends operations that concern the whole cluster: `store.maintenance.server`. */
export class ServerOperationExecutor {
  /** @internal */
  constructor(
    /** @internal */
    protected readonly createContext: ContextFactory,
    private readonly database?: string,
  ) {}

  /**
   * Runs an operation at once. It is no part of any session's transaction and is not undone with one.
   * @throws InvalidArgumentException if the operation's arguments or the options cannot be used.
   * @throws OutcomeUnknownError if a write may or may not have been applied.
   */
  async send<T>(operation: Operation<T>, options?: RequestOptions | null): Promise<T> {
    if (typeof operation?.run !== 'function') {
      throw new InvalidArgumentException("send takes an instance of one of the operations exported by 'ravenkit'.");
    }
    // The official client's callers pass null here, for no session.
    const limits = options ?? {};
    checkOptions(limits, 'send', ['signal', 'timeoutMs']);
    return operation.run(this.createContext(this.database, limits));
  }
}

/** Sends operations to one database: `store.operations`. */
export class OperationExecutor extends ServerOperationExecutor {
  /** The same executor for another database. */
  forDatabase(database: string): OperationExecutor {
    return new OperationExecutor(this.createContext, database);
  }
}

/** Sends administrative operations to one database: `store.maintenance`. */
export class MaintenanceOperationExecutor extends ServerOperationExecutor {
  /** For operations on the cluster, such as creating a database. */
  get server(): ServerOperationExecutor {
    return new ServerOperationExecutor(this.createContext);
  }

  /** The same executor for another database. */
  forDatabase(database: string): MaintenanceOperationExecutor {
    return new MaintenanceOperationExecutor(this.createContext, database);
  }
}
