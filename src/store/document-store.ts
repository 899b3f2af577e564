import { systemClock, type Clock } from '../clock.js';
import { InvalidArgumentException, InvalidOperationException } from '../errors/index.js';
import type { RequestOptions } from '../http/command.js';
import { checkTimeout, type AuthOptions, type ConnectionOptions } from '../http/connection-options.js';
import { RequestExecutor } from '../http/request-executor.js';
import { normalizeUrls } from '../http/urls.js';
import { Mapper } from '../mapping/mapper.js';
import { checkOptions } from '../arguments.js';
import { MaintenanceOperationExecutor, OperationExecutor } from '../operations/operation-executor.js';
import type { OperationContext } from '../operations/operation.js';
import { DocumentConventions, refuseLateChange, type ConventionSettings } from '../session/conventions.js';
import { ASYNC_DISPOSE, DISPOSE } from '../session/disposal.js';
import { DocumentSession } from '../session/document-session.js';
import { SESSION_OPTIONS, type SessionOptions } from '../session/session-options.js';
import { SessionState } from '../session/session-state.js';
import { Locks } from '../concurrency/locks.js';
import { runTransaction, type TransactionOptions } from '../concurrency/transaction.js';
import { lowerKey } from '../wire/keys.js';
import { DatabaseLink } from './database-link.js';

/** Options of {@link DocumentStore}. */
export interface DocumentStoreOptions extends ConnectionOptions {
  /** The first values of `store.conventions`. */
  conventions?: ConventionSettings;
  /** The source of time and randomness. The system's by default. */
  clock?: Clock;
}

const STORE_OPTIONS: readonly (keyof (DocumentStoreOptions & AuthOptions))[] = [
  'conventions',
  'clock',
  'authOptions',
  'axios',
  'adapter',
  'headers',
  'timeoutMs',
  'maxAttempts',
  'type',
  'certificate',
  'password',
  'ca',
];

const DEFAULT_CONVENTIONS = new DocumentConventions();

/**
 * The way to a RavenDB cluster. Make one for the life of the program, and open a session for each task.
 *
 * @example
 * ```ts
 * import { DocumentStore } from 'ravenkit';
 *
 * const store = new DocumentStore('http://127.0.0.1:8080', 'shop');
 * const session = store.openSession({ transactionMode: 'ClusterWide' });
 * await session.store({ name: 'Ann' }, 'users/ann', { collection: 'Users' });
 * await session.saveChanges();
 * await store.dispose();
 * ```
 */
export class DocumentStore {
  /** The defaults of this store's sessions. */
  readonly conventions = new DocumentConventions();
  /** The database of sessions and operations that name none. */
  readonly database: string | null;
  /** Sends operations, such as those on compare-exchange items. */
  readonly operations: OperationExecutor;
  /** Sends administrative operations. */
  readonly maintenance: MaintenanceOperationExecutor;
  /** Locks in the default database, which hold across every process that uses it. */
  readonly locks: Locks;

  readonly #mapper = new Mapper(this.conventions);
  readonly #links = new Map<string, DatabaseLink>();
  readonly #clock: Clock;
  readonly #connection: ConnectionOptions;
  #urls: readonly string[];
  #initialized = false;
  #serverExecutor?: RequestExecutor;
  #disposal?: Promise<void>;

  /**
   * Sends nothing until it is used.
   * @param urls The URL of one node or several. The others are discovered.
   * @param database The default database.
   * @param options Options, or just the `authOptions`.
   * @throws InvalidArgumentException if `options` or its `conventions` has an unknown name.
   */
  constructor(
    urls: string | readonly string[],
    database?: string | null,
    options?: DocumentStoreOptions | AuthOptions | null,
  ) {
    const given: DocumentStoreOptions & AuthOptions = options ?? {};
    checkOptions(given, 'DocumentStore', STORE_OPTIONS);
    const { conventions, clock, type, certificate, password, ca, ...connection } = given;
    if (type ?? certificate ?? ca) connection.authOptions = { type, certificate, password, ca };
    for (const [name, value] of Object.entries(conventions ?? {})) {
      checkConvention(name);
      if (value !== undefined) Reflect.set(this.conventions, name, value);
    }
    this.#urls = typeof urls === 'string' ? [urls] : urls;
    this.#clock = clock ?? systemClock;
    this.#connection = connection;
    this.database = database ?? null;
    const createContext = this.#createContext.bind(this);
    this.operations = new OperationExecutor(createContext);
    this.maintenance = new MaintenanceOperationExecutor(createContext);
    this.locks = new Locks(this.operations, this.#clock);
  }

  /** The URLs that the store was given. */
  get urls(): readonly string[] {
    return this.#urls;
  }

  /**
   * The client certificate and trusted authority.
   * @throws InvalidOperationException if set after `initialize` or the store's first use.
   */
  get authOptions(): AuthOptions | undefined {
    return this.#connection.authOptions;
  }

  set authOptions(authOptions: AuthOptions | undefined) {
    if (this.#initialized) refuseLateChange('authOptions');
    this.#connection.authOptions = authOptions;
  }

  /**
   * Checks the URLs and options, and fixes those of the connection. The store's first use does this too.
   * @throws InvalidArgumentException if one of them cannot be used, or an unknown convention was set.
   * @throws InvalidOperationException if the store is disposed.
   */
  initialize(): this {
    if (this.#disposal) {
      throw new InvalidOperationException('The document store has already been disposed and cannot be used.');
    }
    // Each time, as conventions stay settable.
    for (const name in this.conventions) checkConvention(name);
    if (this.#initialized) return this;
    const timeoutMs = this.#connection.timeoutMs ?? this.conventions.requestTimeout;
    this.#urls = normalizeUrls(this.#urls, { ...this.#connection, timeoutMs });
    this.#connection.timeoutMs = timeoutMs;
    this.conventions.markInUse();
    this.#initialized = true;
    return this;
  }

  /**
   * Opens a unit of work on a database: the named one, or the default.
   * @throws InvalidOperationException if there is no database to use, the store is disposed, or a cluster-wide session
   * asks for optimistic concurrency.
   * @throws InvalidArgumentException if an option is unknown.
   */
  openSession(databaseOrOptions?: string | SessionOptions): DocumentSession {
    const options = typeof databaseOrOptions === 'string' ? { database: databaseOrOptions } : (databaseOrOptions ?? {});
    checkOptions(options, 'openSession', SESSION_OPTIONS);
    return new DocumentSession(this.#createState(options));
  }

  /**
   * Runs `work` in a fresh session, saves, and gives what `work` returned. After a conflict it pauses and runs `work`
   * again in another session, so `work` should change nothing outside its session. Documents that it only reads are
   * not protected, except by a single-node transaction with `'WritesAndReads'`.
   * @throws ConcurrencyException if the last attempt conflicts too, or `work` had already committed a save of its own.
   * @throws OutcomeUnknownError if a save may or may not have been applied. The work is never run again after that.
   * @example
   * ```ts
   * import { DocumentStore } from 'ravenkit';
   *
   * const store = new DocumentStore('http://127.0.0.1:8080', 'shop');
   * const left = await store.transaction(async (session) => {
   *   const product = await session.load<{ stock: number }>('products/tea');
   *   if (!product?.stock) throw new Error('Sold out');
   *   return --product.stock;
   * });
   * console.log(left);
   * ```
   */
  transaction<T>(work: (session: DocumentSession) => T | Promise<T>, options?: TransactionOptions): Promise<T> {
    return runTransaction(this.#createState.bind(this), this.#clock, work, options);
  }

  /**
   * Gives back unused HiLo ids and closes the connections. It never rejects, and need not be awaited. A program that
   * never calls it still exits.
   */
  dispose(): Promise<void> {
    this.#serverExecutor?.dispose();
    return (this.#disposal ??= Promise.all([...this.#links.values()].map((link) => link.dispose())).then(() => {}));
  }

  /** Disposes the store at the end of an `await using` block. */
  [ASYNC_DISPOSE](): Promise<void> {
    return this.dispose();
  }

  /** Starts to dispose the store at the end of a `using` block. */
  [DISPOSE](): void {
    void this.dispose();
  }

  #createState(options: SessionOptions): SessionState {
    checkTimeout(options.timeoutMs);
    return new SessionState(this.#link(options.database), this.conventions, this.#mapper, options);
  }

  #link(database: string | undefined): DatabaseLink {
    this.initialize();
    const name = database ?? this.database;
    if (typeof name !== 'string' || !name.trim()) {
      throw new InvalidOperationException(
        'Cannot open a Session or send an operation without specifying a name of a database. ' +
          'Pass one to the DocumentStore constructor, to openSession or to forDatabase.',
      );
    }
    let link = this.#links.get(lowerKey(name));
    if (!link) this.#links.set(lowerKey(name), (link = new DatabaseLink(name, this.#createExecutor(name))));
    return link;
  }

  #createExecutor(database: string | null): RequestExecutor {
    return new RequestExecutor({
      urls: this.#urls,
      database,
      connection: this.#connection,
      clock: this.#clock,
      disableTopologyUpdates: this.conventions.disableTopologyUpdates,
    });
  }

  #createContext(database: string | undefined, { signal, timeoutMs }: RequestOptions): OperationContext {
    this.initialize();
    return {
      mapper: this.#mapper,
      clock: this.#clock,
      execute: (command) => {
        if (command.scope === 'server') {
          return (this.#serverExecutor ??= this.#createExecutor(null)).execute(command, { signal, timeoutMs });
        }
        // Only cluster transactions raise this index. A node would wait in vain for that of a lone compare-exchange.
        const link = this.#link(database);
        return link.execute(command, { signal, timeoutMs, knownRaftIndex: link.lastTransactionIndex || undefined });
      },
      forgetDatabase: (name) => this.#links.get(lowerKey(name))?.forget(),
    };
  }
}

function checkConvention(name: string): void {
  if (name in DEFAULT_CONVENTIONS) return;
  const remedy = name === 'customFetch' ? "Pass the store an 'adapter' or 'axios' option." : 'Remove it.';
  throw new InvalidArgumentException(`There is no convention named ${name}. ${remedy}`);
}
