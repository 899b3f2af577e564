import { InvalidOperationException } from '../errors/index.js';
import type { Command, ExecuteOptions, RequestOptions } from '../http/command.js';

/** What a store keeps for one database, as its sessions see it. */
export interface SessionDatabase {
  readonly name: string;
  /** The highest cluster transaction that any of the store's sessions saved; 0 if none. */
  lastTransactionIndex: number;
  execute<T>(command: Command<T>, options: ExecuteOptions): Promise<T>;
  nextHiLoId(tag: string, separator: string, options: RequestOptions): Promise<string>;
}

/** The way from a session to its database: limits, and what a node must have seen before it answers. */
export class SessionRequests {
  count = 0;
  disposed = false;
  /** The id in this database's `TRXN` vector entries, once a reply has told it. */
  private transactionId?: string;
  private knownRaftIndex: number;

  constructor(
    readonly database: SessionDatabase,
    readonly options: RequestOptions,
    public limit: number,
  ) {
    this.knownRaftIndex = database.lastTransactionIndex;
  }

  checkOpen(): void {
    if (this.disposed) throw new InvalidOperationException('The session has been disposed. Open a new one.');
  }

  /** Counts one load or save, however many commands it takes. */
  spend(): void {
    this.checkOpen();
    if (this.count >= this.limit) {
      throw new InvalidOperationException(
        `The maximum number of requests (${this.limit}) allowed for this session has been reached. ` +
          'Load several ids in one call, save once, or raise maxNumberOfRequestsPerSession.',
      );
    }
    this.count++;
  }

  send<T>(command: Command<T>): Promise<T> {
    this.checkOpen();
    const parse: Command<T>['parse'] = (reply) => {
      this.transactionId = reply.header('database-cluster-tx-id') ?? this.transactionId;
      return command.parse(reply);
    };
    const { signal, timeoutMs } = this.options;
    const options = { signal, timeoutMs, knownRaftIndex: this.knownRaftIndex || undefined };
    return this.database.execute(Object.assign({}, command, { parse }), options);
  }

  /** The guard index in a vector, or 0. Entries of other databases, which come by replication, do not count. */
  guardIndexIn(changeVector: string | null | undefined): number {
    const own = changeVector?.split(/[,|] ?/).find((entry) => entry.endsWith(`-${this.transactionId}`));
    return Number(own?.split(/[:-]/)[1] ?? 0);
  }

  /** Makes a lagging node catch up to this cluster transaction before it serves the session again. */
  requireTransaction(index: number): void {
    this.knownRaftIndex = Math.max(this.knownRaftIndex, index);
  }

  /** As `requireTransaction`, also for the sessions that the store opens from now on. */
  savedTransaction(index: number): void {
    this.requireTransaction(index);
    this.database.lastTransactionIndex = Math.max(this.database.lastTransactionIndex, index);
  }
}
