import { InvalidArgumentException, InvalidOperationException } from '../errors/index.js';
import { declaredCollectionOf, defaultCollectionName } from '../mapping/collection.js';
import { classOf, lineageOf, type DocumentType, type EntityType } from '../mapping/entity-type.js';
import type { OptimisticConcurrencyMode } from './session-options.js';

/** Makes the id of an entity that is stored without one. */
export type IdConvention<T> = (database: string, entity: T) => string | Promise<string>;

/**
 * The defaults of a store's sessions: `store.conventions`. Set them before opening the sessions that they should affect.
 *
 * @example
 * ```ts
 * import { DocumentStore } from 'ravenkit';
 *
 * const store = new DocumentStore('http://127.0.0.1:8080', 'shop', { conventions: { useOptimisticConcurrency: true } });
 * store.conventions.findCollectionNameForObjectLiteral = (entity) => ('email' in entity ? 'Users' : null);
 * ```
 */
export class DocumentConventions {
  /** What single-node sessions check when they save. Cluster-wide sessions do not inherit it. */
  optimisticConcurrencyMode: OptimisticConcurrencyMode = 'None';
  /** Turns atomic guards off in cluster-wide sessions. */
  disableAtomicDocumentWritesInClusterWideTransaction = false;
  /** How many loads and saves one session may send. It warns of requests made in a loop. */
  maxNumberOfRequestsPerSession = 30;
  /** The default `timeout` of `waitForReplicationAfterSaveChanges`, in milliseconds. */
  waitForReplicationAfterSaveChangesTimeout = 15_000;
  /** The default `timeout` of `waitForIndexesAfterSaveChanges`, in milliseconds. */
  waitForIndexesAfterSaveChangesTimeout = 15_000;
  /** The default `timeout` of a query's `waitForNonStaleResults`, in milliseconds. */
  waitForNonStaleResultsTimeout = 15_000;
  /** Reads a stored time that has no zone as UTC, not as local time. Dates are always written in UTC. */
  storeDatesInUtc = false;
  /** The property of an entity that holds its id. */
  identityProperty = 'id';
  /** The character between the parts of a generated id. It must be the database's own, and cannot be `|`. */
  identityPartsSeparator = '/';
  /** The collection of a class that has no `@Collection`. With no answer it is the plural of the class name. */
  findCollectionName: (type: EntityType<object>) => string | null | undefined = (type) =>
    DocumentConventions.defaultGetCollectionName(type);
  /** The collection of a plain object that is stored without one. With no answer, `store` fails. */
  findCollectionNameForObjectLiteral: ((entity: Record<string, unknown>) => string | null | undefined) | undefined =
    undefined;
  /** The start of a collection's HiLo ids: its name, in lower case unless it has several capitals. */
  transformClassCollectionNameToDocumentIdPrefix = (collection: string): string =>
    /[A-Z][^]*[A-Z]/.test(collection) ? collection : collection.toLowerCase();
  /** Makes ids in place of HiLo. */
  documentIdGenerator: IdConvention<object> | undefined = undefined;

  #disableTopologyUpdates = false;
  #requestTimeout: number | undefined;
  #isInUse = false;
  readonly #registeredTypes = new Map<string, EntityType<object>>();
  readonly #seenTypes = new Map<string, EntityType<object>>();
  readonly #idConventions = new Map<EntityType<object>, IdConvention<never>>();

  /** Uses the store's URLs as given, as behind a proxy, and never asks for the cluster's. Fixed by `initialize`. */
  get disableTopologyUpdates(): boolean {
    return this.#disableTopologyUpdates;
  }

  set disableTopologyUpdates(value: boolean) {
    if (this.#isInUse) refuseLateChange('disableTopologyUpdates');
    this.#disableTopologyUpdates = value;
  }

  /** The store's `timeoutMs` under its official name. Fixed by `initialize`. */
  get requestTimeout(): number | undefined {
    return this.#requestTimeout;
  }

  set requestTimeout(value: number | undefined) {
    if (this.#isInUse) refuseLateChange('requestTimeout');
    this.#requestTimeout = value;
  }

  /** Short for the `optimisticConcurrencyMode` `'Writes'` or `'None'`. */
  get useOptimisticConcurrency(): boolean {
    return this.optimisticConcurrencyMode !== 'None';
  }

  set useOptimisticConcurrency(value: boolean) {
    this.optimisticConcurrencyMode = value ? 'Writes' : 'None';
  }

  /** The class's `@Collection`, or else the plural of its name. */
  static defaultGetCollectionName(type: EntityType<object>): string {
    return declaredCollectionOf(type) ?? (type.name && defaultCollectionName(type.name));
  }

  /**
   * Lets documents that name this class in their metadata load as its instances when `load` is given no class.
   * `name` is a further name that stored documents may have for it.
   * @throws InvalidArgumentException if `type` is not a class.
   */
  registerEntityType(type: EntityType<object>, name?: string): this {
    checkClass(type);
    this.#registeredTypes.set(type.name, type).set(name ?? type.name, type);
    return this;
  }

  /** The class that was registered, loaded or stored under this name. */
  getJsTypeByDocumentType(name: string): EntityType<object> | null {
    return this.#registeredTypes.get(name) ?? this.#seenTypes.get(name) ?? null;
  }

  /**
   * Makes the ids of this class and its subclasses, ahead of `documentIdGenerator` and HiLo.
   * @throws InvalidArgumentException if `type` is not a class.
   */
  registerIdConvention<T extends object>(type: EntityType<T>, convention: IdConvention<T>): this {
    checkClass(type);
    this.#idConventions.set(type, convention);
    return this;
  }

  /**
   * Refuses later changes to the conventions that a connection is built from.
   * @internal
   */
  markInUse(): void {
    this.#isInUse = true;
  }

  /** @internal */
  idConventionFor(entity: object): IdConvention<object> | undefined {
    const type = classOf(entity);
    const nearest = type && lineageOf(type).findLast((link) => this.#idConventions.has(link));
    return nearest ? (this.#idConventions.get(nearest) as IdConvention<object>) : this.documentIdGenerator;
  }

  /**
   * Notes a class that the program passed, so that later loads can find it by name.
   * @internal
   */
  useType<T extends object>(type: DocumentType<T> | null | undefined): EntityType<T> | undefined {
    if (!type) return undefined;
    if (typeof type === 'string') {
      const known = this.getJsTypeByDocumentType(type);
      if (known) return known as EntityType<T>;
      throw new InvalidArgumentException(`No class is known as '${type}'. Pass the class, or call registerEntityType.`);
    }
    checkClass(type);
    // That of any realm.
    if (type.name === 'Object') return Object as unknown as EntityType<T>;
    this.#seenTypes.set(type.name, type);
    return type;
  }
}

/** The conventions that can be given to the store's constructor. */
export type ConventionSettings = Partial<
  Omit<
    DocumentConventions,
    `register${string}` | 'getJsTypeByDocumentType' | 'markInUse' | 'idConventionFor' | 'useType'
  >
>;

export function refuseLateChange(name: string): never {
  throw new InvalidOperationException(`${name} is frozen after initialize(). Set it in the store's options.`);
}

function checkClass(type: unknown): void {
  if (typeof type !== 'function') {
    throw new InvalidArgumentException('Entity type must be a constructor. Pass the class itself, such as User.');
  }
}
