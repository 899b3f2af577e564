import { InvalidArgumentException, InvalidOperationException } from '../errors/index.js';
import { namedError } from '../http/server-error.js';
import type { DocumentType } from '../mapping/entity-type.js';
import { checkCount, checkOptions, checkText, isList } from '../arguments.js';
import type { Metadata } from '../operations/metadata.js';
import type { IfHolds, ItemOf } from '../query/field-path.js';
import { RawDocumentQuery } from './queries/query.js';
import { getMember, setMember } from '../wire/json.js';
import { collectChanges } from './change-set.js';
import { ClusterTransactionOperations } from './cluster-transaction.js';
import { hasChanged } from './document-writes.js';
import { exists, loadStartingWith, refresh, type LoadStartingWithOptions } from './loading.js';
import { deferPatch, type JavaScriptArray, type PatchPath, type PatchValue } from './patching.js';
import type {
  IndexBatchOptions,
  OptimisticConcurrencyMode,
  ReplicationBatchOptions,
  TransactionMode,
} from './session-options.js';
import type { SessionState } from './session-state.js';
import type { TrackedDocument } from './tracked-document.js';
import { changesOf, documentDeleted, type DocumentsChanges } from './what-changed.js';

/** The less common calls of a session: `session.advanced`. */
export class AdvancedSessionOperations {
  readonly #state: SessionState;
  #clusterTransaction?: ClusterTransactionOperations;

  static {
    // A ported program would otherwise fail on a property of undefined, which does not name the cause.
    for (const name of ['lazily', 'eagerly', 'attachments', 'revisions']) {
      Object.defineProperty(this.prototype, name, {
        get() {
          throw namedError(
            'NotSupportedException',
            `ravenkit has no advanced.${name}. Use the official client for it.`,
          );
        },
      });
    }
  }

  /** @internal */
  constructor(state: SessionState) {
    this.#state = state;
  }

  /**
   * The session's compare-exchange items.
   * @throws InvalidOperationException in a single-node session.
   */
  get clusterTransaction(): ClusterTransactionOperations {
    if (!this.#state.settings.clusterWide) {
      throw new InvalidOperationException(
        'This function is part of cluster transaction session, in order to use it you have to open the Session with ' +
          "ClusterWide option: openSession({ transactionMode: 'ClusterWide' }).",
      );
    }
    return (this.#clusterTransaction ??= new ClusterTransactionOperations(this.#state));
  }

  /**
   * How the session saves.
   * @throws InvalidOperationException if set during a save, or to `'ClusterWide'` with optimistic concurrency asked for.
   */
  get transactionMode(): TransactionMode {
    return this.#state.settings.transactionMode;
  }

  set transactionMode(mode: TransactionMode) {
    const { settings, documents, saving } = this.#state;
    if (mode === settings.transactionMode) return;
    if (saving) throw new InvalidOperationException('transactionMode cannot change during a save. Await it first.');
    settings.setModes(mode);
    // A single-node load does not tell whether a missing document left a guard.
    documents.forgetMissing();
  }

  /**
   * What a single-node save checks.
   * @throws InvalidOperationException if set to anything but `'None'` in a cluster-wide session.
   */
  get optimisticConcurrencyMode(): OptimisticConcurrencyMode {
    return this.#state.settings.optimisticMode;
  }

  set optimisticConcurrencyMode(mode: OptimisticConcurrencyMode) {
    this.#state.settings.setModes(this.transactionMode, mode);
  }

  /**
   * Short for the `optimisticConcurrencyMode` `'Writes'` or `'None'`. Turning it on keeps `'WritesAndReads'`.
   * @throws InvalidOperationException if turned on in a cluster-wide session.
   */
  get useOptimisticConcurrency(): boolean {
    return this.optimisticConcurrencyMode !== 'None';
  }

  set useOptimisticConcurrency(use: boolean) {
    const current = this.optimisticConcurrencyMode;
    this.optimisticConcurrencyMode = !use ? 'None' : current === 'None' ? 'Writes' : current;
  }

  /** How many loads, queries and saves the session has sent. `exists`, HiLo ranges and retries do not count. */
  get numberOfRequests(): number {
    return this.#state.requests.count;
  }

  /** The limit on `numberOfRequests`, past which a load or save fails with an InvalidOperationException. */
  get maxNumberOfRequestsPerSession(): number {
    return this.#state.requests.limit;
  }

  set maxNumberOfRequestsPerSession(limit: number) {
    this.#state.requests.limit = limit;
  }

  /**
   * Whether the document exists, without loading it. What the session has loaded, stored or deleted answers first.
   * @throws InvalidArgumentException if the id is blank.
   */
  exists(id: string): Promise<boolean> {
    return exists(this.#state, id);
  }

  /**
   * Loads a page of the documents whose ids start with `idPrefix`, in id order, less those the session deleted.
   * @throws InvalidArgumentException if an option is unknown, or the page is not made of whole numbers.
   */
  loadStartingWith<T extends object = Record<string, unknown>>(
    idPrefix: string,
    options: LoadStartingWithOptions<T> = {},
  ): Promise<T[]> {
    return loadStartingWith(this.#state, idPrefix, options);
  }

  /**
   * Begins a query in hand-written RQL. Put values in it as `$name`, and give them with `addParameter`.
   * @throws InvalidArgumentException if the RQL is blank.
   */
  rawQuery<T extends object = Record<string, unknown>>(rql: string, type?: DocumentType<T>): RawDocumentQuery<T> {
    checkText(rql, 'The query');
    return new RawDocumentQuery(this.#state, rql, type);
  }

  /**
   * Sets one field at the next `saveChanges`, on the server and with no concurrency check. The session's entity, if it
   * has one, is then refreshed. A missing document stays missing.
   * @throws InvalidOperationException in a cluster-wide session.
   * @throws InvalidArgumentException if the entity is not tracked, or the path does not lead to one field, or leads
   * into one that has a `@Transform`.
   */
  patch<Target extends string | object, P extends string>(
    idOrEntity: Target,
    path: PatchPath<Target, P>,
    value: NoInfer<PatchValue<Target, P>>,
  ): void {
    deferPatch(this.#state, idOrEntity, path, [value], (member, argument) => `${member} = ${argument};`, true);
  }

  /**
   * As `patch`, but adds to a number, so that concurrent increments on one node all count. A missing field counts as 0.
   * @throws InvalidArgumentException if `amount` is not a number, or the field has a `@Transform`.
   */
  increment<Target extends string | object, P extends string>(
    idOrEntity: Target,
    path: PatchPath<Target, P>,
    amount: NoInfer<IfHolds<PatchValue<Target, P>, number>>,
  ): void {
    // Text, as from a form, would be appended to the number.
    if (typeof amount !== 'number') throw new InvalidArgumentException('The amount must be a number.');
    deferPatch(
      this.#state,
      idOrEntity,
      path,
      [amount],
      (member, argument) => `${member} = ${member} ? ${member} + ${argument} : ${argument};`,
    );
  }

  /**
   * As `patch`, but adds items to a list or removes them.
   * @throws InvalidOperationException in a cluster-wide session.
   * @throws InvalidArgumentException as `patch` does, or if the list has a `@Transform`.
   */
  patchArray<Target extends string | object, P extends string>(
    idOrEntity: Target,
    path: PatchPath<Target, P>,
    change: (array: JavaScriptArray<ItemOf<PatchValue<Target, P>>>) => void,
  ): void {
    const call = (method: string, values: unknown[], more = ''): JavaScriptArray<unknown> => {
      if (values.length)
        deferPatch(this.#state, idOrEntity, path, values, (member, args) => `${member}.${method}(${args}${more});`);
      return array;
    };
    const array: JavaScriptArray<unknown> = {
      push: (...items) => call('push', items),
      removeAt: (index) => call('splice', [index], ', 1'),
    };
    change(array);
  }

  /**
   * Gives tracked entities the server's current state, in place of their unsaved edits.
   * @throws InvalidArgumentException if one is not tracked.
   * @throws InvalidOperationException if one no longer exists. None is then refreshed.
   */
  refresh(entities: object | readonly object[]): Promise<void> {
    return refresh(this.#state, isList(entities) ? (entities as object[]) : [entities]);
  }

  /** Forgets an entity with its pending changes or delete. The next load of its id asks the server. */
  evict(entity: object): void {
    const { documents, storing } = this.#state;
    const tracked = documents.byEntity.get(entity);
    if (tracked) documents.evict(tracked);
    storing.delete(entity);
  }

  /** Forgets all entities, missing ids, compare-exchange items and pending changes. */
  clear(): void {
    this.#state.clear();
  }

  /** Whether loading this id needs no request: it is tracked, deleted or known to be missing. */
  isLoaded(id: string): boolean {
    return this.#state.documents.exists(id) !== undefined;
  }

  /**
   * Whether `saveChanges` has a document or compare-exchange item to write.
   * @throws MappingError if an entity cannot be turned into JSON.
   */
  hasChanges(): boolean {
    if (this.#state.deferred.size > 0 || this.#state.storing.size > 0) return true;
    return collectChanges(this.#state).writes.length > 0;
  }

  /** Whether a tracked entity is new, or it or its metadata differs from what was last loaded or saved. */
  hasChanged(entity: object): boolean {
    const tracked = this.#state.documents.byEntity.get(entity);
    return !!tracked && hasChanged(this.#state, tracked);
  }

  /** The pending changes of each document that has some, by id. */
  whatChanged(): Record<string, DocumentsChanges[]> {
    const all: Record<string, DocumentsChanges[]> = {};
    const add = (id: string, changes: DocumentsChanges[]): void => {
      // Entities that the server has yet to name share an id.
      const earlier = getMember(all, id);
      if (earlier) earlier.push(...changes);
      else if (changes.length > 0) setMember(all, id, changes);
    };
    for (const tracked of this.#state.documents.byEntity.values()) add(tracked.id, changesOf(this.#state, tracked));
    for (const { id, type } of this.#state.deferredById.values()) if (type === 'DELETE') add(id, [documentDeleted()]);
    return all;
  }

  /** The pending changes of one entity; none if it is not tracked. */
  whatChangedFor(entity: object): DocumentsChanges[] {
    const tracked = this.#state.documents.byEntity.get(entity);
    return tracked ? changesOf(this.#state, tracked) : [];
  }

  /**
   * Keeps edits to this entity from being saved.
   * @throws InvalidArgumentException if the entity is not tracked.
   */
  ignoreChangesFor(entity: object): void {
    this.#tracked(entity).ignored = true;
  }

  /**
   * The entity's metadata. Changes to it are saved, and the same object stays current across saves.
   * @throws InvalidArgumentException if the entity is not tracked.
   */
  getMetadataFor(entity: object): Metadata {
    const tracked = this.#tracked(entity);
    tracked.adoptOwnMetadata(this.#state.mapper);
    return tracked.view(this.#state.mapper);
  }

  /**
   * The change vector that the entity was last loaded or saved with; null for a new one.
   * @throws InvalidArgumentException if the entity is not tracked.
   */
  getChangeVectorFor(entity: object): string | null {
    return (this.#tracked(entity).metadata['@change-vector'] as string | undefined) ?? null;
  }

  /**
   * When the loaded or saved version was written; null for a new entity.
   * @throws InvalidArgumentException if the entity is not tracked.
   */
  getLastModifiedFor(entity: object): Date | null {
    const text = this.#tracked(entity).metadata['@last-modified'];
    return typeof text === 'string' ? new Date(text) : null;
  }

  /** The id under which the entity is tracked; null if it is not, or has none yet. */
  getDocumentId(entity: object): string | null {
    return this.#state.documents.byEntity.get(entity)?.id || null;
  }

  /**
   * Makes single-node saves wait until other nodes have the write. If the time runs out, `saveChanges` rejects with a
   * RavenTimeoutException, but **the write stays committed**.
   * @throws InvalidArgumentException if an option is unknown, or a number is negative or has a fraction.
   */
  waitForReplicationAfterSaveChanges(options: ReplicationBatchOptions = {}): void {
    const { conventions, settings } = this.#state;
    checkOptions(options, 'The wait', ['replicas', 'majority', 'timeout', 'throwOnTimeout']);
    const { replicas = 1, majority = false, throwOnTimeout = true } = options;
    const timeout = options.timeout ?? conventions.waitForReplicationAfterSaveChangesTimeout;
    checkCount(replicas, 'replicas');
    checkCount(timeout, 'timeout');
    settings.replicationWait = { replicas, majority, timeout, throwOnTimeout };
  }

  /**
   * Makes saves wait until indexes have caught up with the write. If the time runs out, `saveChanges` rejects, but
   * **the write stays committed**.
   * @throws InvalidArgumentException if an option is unknown, or a number is negative or has a fraction.
   */
  waitForIndexesAfterSaveChanges(options: IndexBatchOptions = {}): void {
    const { conventions, settings } = this.#state;
    checkOptions(options, 'The wait', ['indexes', 'timeout', 'throwOnTimeout']);
    const { indexes = [], throwOnTimeout = true } = options;
    const timeout = options.timeout ?? conventions.waitForIndexesAfterSaveChangesTimeout;
    checkCount(timeout, 'timeout');
    settings.indexWait = { indexes, timeout, throwOnTimeout };
  }

  #tracked(entity: object): TrackedDocument {
    const tracked = this.#state.documents.byEntity.get(entity);
    if (tracked) return tracked;
    throw new InvalidArgumentException("The entity doesn't exist in the session. Load or store it in this one first.");
  }
}
