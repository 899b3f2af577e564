import { InvalidArgumentException } from '../errors/index.js';
import type { DocumentType, EntityType } from '../mapping/entity-type.js';
import { checkOptions, isList } from '../arguments.js';
import { DocumentQuery, type DocumentQueryOptions } from './queries/document-query.js';
import { listIncludes } from '../query/includes.js';
import { setMember } from '../wire/json.js';
import { AdvancedSessionOperations } from './advanced.js';
import { deleteById, deleteEntity } from './deleting.js';
import { DISPOSE } from './disposal.js';
import { fetchUnknown, type LoadOptions } from './loading.js';
import { saveChanges } from './saving.js';
import type { SessionState } from './session-state.js';
import { store, type StoreOptions } from './storing.js';

const LOAD_OPTIONS = ['documentType', 'includes'];

/** A load that also fetches related documents: `session.include`. */
export interface LoaderWithInclude {
  /** Adds another path. */
  include(path: string): LoaderWithInclude;
  /**
   * As the session's `load`.
   * @throws MappingError if the document cannot become an instance of the class.
   */
  load<T extends object = Record<string, unknown>>(id: string, type?: DocumentType<T>): Promise<T | null>;
  /** As the session's `load` of several ids. */
  load<T extends object = Record<string, unknown>>(
    ids: readonly string[],
    type?: DocumentType<T>,
  ): Promise<Record<string, T | null>>;
}

/**
 * A unit of work. It gives one object for each id, notices what the program changes, and saves all of it in one
 * transaction. Sessions are cheap: open one for each task.
 *
 * @example
 * ```ts
 * import { DocumentStore } from 'ravenkit';
 *
 * class User {
 *   id?: string;
 *   name = '';
 * }
 *
 * const store = new DocumentStore('http://127.0.0.1:8080', 'shop');
 * const session = store.openSession();
 * const user = await session.load('users/ann', User);
 * if (user) user.name = 'Ann';
 * await session.saveChanges();
 * ```
 */
export class DocumentSession {
  /** Metadata, change tracking, concurrency settings and compare-exchange items. */
  readonly advanced: AdvancedSessionOperations;
  readonly #state: SessionState;

  /** @internal */
  constructor(state: SessionState) {
    this.#state = state;
    this.advanced = new AdvancedSessionOperations(state);
  }

  /**
   * Loads a document; null if it is missing, the session deleted it, or the id is blank. An id that the session
   * already knows costs no request and gives the same object, of the class that it first got.
   * @throws MappingError if the document cannot become an instance of the class.
   * @throws InvalidOperationException if the session has reached its request limit.
   */
  load<T extends object = Record<string, unknown>>(
    id: string | null | undefined,
    typeOrOptions?: EntityType<T> | LoadOptions<T>,
  ): Promise<T | null>;
  /** Loads documents in one request. The result has each id as given, with null for a missing document. */
  load<T extends object = Record<string, unknown>>(
    ids: readonly string[],
    typeOrOptions?: EntityType<T> | LoadOptions<T>,
  ): Promise<Record<string, T | null>>;
  // Apart from the options, whose `includes` callback would lose its type to the string's method of that name.
  /** Loads a document as the class of this name. */
  load<T extends object = Record<string, unknown>>(
    id: string | null | undefined,
    type: DocumentType<T>,
  ): Promise<T | null>;
  /** Loads documents as the class of this name. */
  load<T extends object = Record<string, unknown>>(
    ids: readonly string[],
    type: DocumentType<T>,
  ): Promise<Record<string, T | null>>;
  async load<T extends object>(
    target: string | null | undefined | readonly string[],
    typeOrOptions?: DocumentType<T> | LoadOptions<T>,
  ): Promise<T | null | Record<string, T | null>> {
    const options = toOptions(typeOrOptions);
    checkOptions(options, 'load', LOAD_OPTIONS);
    const { documentType, includes } = options;
    const type = this.#state.conventions.useType(documentType);
    const ids = (isList(target) ? target : [target]).filter((id): id is string => (id ?? '') !== '');
    const documents = await fetchUnknown(this.#state, ids, listIncludes(includes ?? [], type));
    if (!isList(target)) return target ? documents.resolve(target, type) : null;

    const entities: Record<string, T | null> = {};
    for (const id of ids) setMember(entities, id, documents.resolve(id, type));
    return entities;
  }

  /** Begins a load that also fetches the documents whose ids are at `path`, such as `lines[].product`. */
  include(path: string): LoaderWithInclude {
    const includes = [path];
    const loader = {
      include(another: string) {
        includes.push(another);
        return loader;
      },
      load: (id: string, documentType?: DocumentType<object>) => this.load(id, { documentType, includes }),
    };
    return loader as LoaderWithInclude;
  }

  /**
   * Begins a query on a class's collection, a named collection or an index. Field names and values are checked against
   * `T`; with no class or type argument, any are accepted.
   * @throws InvalidArgumentException if given both a collection and an index.
   */
  query<T extends object = Record<string, unknown>>(
    typeOrOptions: DocumentType<T> | DocumentQueryOptions<T>,
  ): DocumentQuery<T>;
  query(typeOrOptions: DocumentType<object> | DocumentQueryOptions<object>, index?: unknown): DocumentQuery<object> {
    // The official client takes an index class here. Ignoring it would query something else.
    if (index) throw new InvalidArgumentException('query takes no index class. Pass { documentType, indexName }.');
    return new DocumentQuery(this.#state, toOptions(typeOrOptions));
  }

  /**
   * Tracks a new entity, for the next `saveChanges` to write. Its id is the argument, else its own, else a HiLo id
   * such as `users/1-A`, which it has once this resolves. The server completes an id ending in `/` or `|` at the save.
   * @throws InvalidArgumentException if a plain object has no collection.
   * @throws NonUniqueObjectException if the session tracks another object under the id.
   * @throws InvalidOperationException if the session deleted the document, or is cluster-wide and is given a vector.
   */
  store<T extends object>(
    entity: T,
    id?: string | null,
    typeOrOptions?: DocumentType<T> | StoreOptions<T>,
  ): Promise<void> {
    return store(this.#state, entity, id, toOptions(typeOrOptions));
  }

  /**
   * Marks a tracked entity, or any id, for deletion at the next `saveChanges`. With `expectedChangeVector` that save
   * fails unless the document is still at it.
   * @throws InvalidOperationException if the entity is not tracked, the id's entity has unsaved edits, or the session
   * is cluster-wide and is given a vector.
   */
  // eslint-disable-next-line @typescript-eslint/require-await -- a refusal must reject, as it does in `store`
  async delete(idOrEntity: string | object, expectedChangeVector?: string | null): Promise<void> {
    const changeVector = expectedChangeVector ?? undefined;
    this.#state.requests.checkOpen();
    if (typeof idOrEntity === 'object' && idOrEntity) deleteEntity(this.#state, idOrEntity, changeVector);
    else deleteById(this.#state, idOrEntity, changeVector);
  }

  /**
   * Writes all pending changes in one transaction; with none, it sends nothing. After a failure they are still
   * pending, as are changes made while the save is in flight.
   * @throws ConcurrencyException if a change vector, atomic guard or compare-exchange index did not match.
   * @throws OutcomeUnknownError if the save may or may not have been applied.
   * @throws MappingError if an entity cannot be turned into JSON. Nothing is then sent.
   * @throws InvalidOperationException if another save of this session is in flight, or a failed one could be applied
   * twice: its wait ran out after the commit, or it had patches or server-made ids and its outcome is unknown.
   */
  saveChanges(): Promise<void> {
    return saveChanges(this.#state);
  }

  /** Refuses further work. Unsaved changes are not saved. A session holds no connection, so this is optional. */
  dispose(): void {
    this.#state.requests.disposed = true;
  }

  /** Disposes the session at the end of a `using` or `await using` block. */
  [DISPOSE](): void {
    this.dispose();
  }
}

type Options<T> = LoadOptions<T> & StoreOptions<T> & DocumentQueryOptions<T>;

/** Anything but an options object is taken as the class, so that a wrong one gets that argument's error. */
function toOptions<T>(given: DocumentType<T> | Options<T> | undefined): Options<T> {
  return typeof given === 'object' ? (given ?? {}) : { documentType: given };
}
