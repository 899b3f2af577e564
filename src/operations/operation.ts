import type { Clock } from '../clock.js';
import type { Command } from '../http/command.js';
import type { Mapper } from '../mapping/mapper.js';

/** What an operation may use while it runs. */
export interface OperationContext {
  readonly mapper: Mapper;
  readonly clock: Clock;
  /** Sends a command to the executor's database, or to the cluster if its scope is `'server'`. */
  execute<T>(command: Command<T>): Promise<T>;
  /** Drops what the store remembers of a database that is gone, or has begun anew. */
  forgetDatabase(name: string): void;
}

/** Work outside any session, for an executor's `send`, which resolves to a `T`. One instance can be sent many times. */
export abstract class Operation<T> {
  /** Never set: it carries `T` in the published types. */
  declare protected readonly result?: T;

  /** @internal */
  abstract run(context: OperationContext): Promise<T>;
}
