import { InvalidArgumentException } from '../errors/index.js';
import type { Command, ExecuteOptions, RequestOptions } from '../http/command.js';
import type { RequestExecutor } from '../http/request-executor.js';
import type { SessionDatabase } from '../session/session-requests.js';
import { HiLoGenerator } from './hilo.js';

/** What a store keeps for one database, shared by its sessions and operations. */
export class DatabaseLink implements SessionDatabase {
  lastTransactionIndex = 0;
  private readonly generators = new Map<string, HiLoGenerator>();

  constructor(
    readonly name: string,
    private readonly executor: RequestExecutor,
  ) {}

  execute<T>(command: Command<T>, options: ExecuteOptions): Promise<T> {
    return this.executor.execute(command, options);
  }

  nextHiLoId(tag: string, separator: string, options: RequestOptions): Promise<string> {
    let generator = this.generators.get(tag + separator);
    if (!generator) {
      if (separator.length !== 1 || separator === '|') {
        throw new InvalidArgumentException(
          `Cannot set identity parts separator to '${separator}'. Choose one character other than '|'.`,
        );
      }
      generator = new HiLoGenerator((command, limits) => this.execute(command, limits), tag, separator);
      this.generators.set(tag + separator, generator);
    }
    return generator.next(options);
  }

  /** A new database of this name has reserved no range, and would wait for ever for the old one's transactions. */
  forget(): void {
    this.lastTransactionIndex = 0;
    this.generators.clear();
  }

  async dispose(): Promise<void> {
    // A range that is not returned leaves a gap in the ids and no other harm.
    await Promise.allSettled([...this.generators.values()].map((generator) => generator.returnRange()));
    this.generators.clear();
    this.executor.dispose();
  }
}
