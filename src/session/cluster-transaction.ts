import type { Command } from '../http/command.js';
import type { EntityType } from '../mapping/entity-type.js';
import { checkCount, checkText, isList } from '../arguments.js';
import { getByKeysCommands, getByPrefixCommand, type StoredEntry } from '../operations/compare-exchange-wire.js';
import type { CompareExchangeValue } from '../operations/compare-exchange.js';
import { setMember } from '../wire/json.js';
import { CompareExchangeMap } from './compare-exchange-map.js';
import { LazyClusterTransactionOperations } from './lazy-items.js';
import type { SessionState } from './session-state.js';

/**
 * The compare-exchange items of a cluster-wide session: `session.advanced.clusterTransaction`. Creating, changing and
 * deleting them takes effect at `saveChanges`, atomically with the documents. Items that were only read are not checked.
 *
 * @example
 * ```ts
 * import { DocumentStore } from 'ravenkit';
 *
 * const store = new DocumentStore('http://127.0.0.1:8080', 'shop');
 * const session = store.openSession({ transactionMode: 'ClusterWide' });
 * await session.store({ email: 'ann@example.test' }, 'users/ann', { collection: 'Users' });
 * session.advanced.clusterTransaction.createCompareExchangeValue('emails/ann@example.test', 'users/ann');
 * await session.saveChanges(); // Saves both, or neither if the address is taken.
 * ```
 */
export class ClusterTransactionOperations {
  /** Reads that wait until a value is asked for, and then share one request. */
  readonly lazily = new LazyClusterTransactionOperations((keys, type, alongWith) => this.#read(keys, type, alongWith));
  readonly #state: SessionState;

  /** @internal */
  constructor(state: SessionState) {
    this.#state = state;
  }

  /** How many keys the session knows, absent ones included. */
  get numberOfTrackedCompareExchangeValues(): number {
    return this.#state.items.size;
  }

  /** Whether getting this key needs no request. */
  isTracked(key: string): boolean {
    return this.#state.items.has(key);
  }

  /**
   * Adds an item. The save fails if the key exists by then.
   * @throws InvalidOperationException if the session already holds, created or deleted the key.
   */
  createCompareExchangeValue<T>(key: string, value: T): CompareExchangeValue<T> {
    checkText(key, 'The key argument');
    return this.#state.items.create(key, value);
  }

  /**
   * Deletes an item. The save fails unless it is still at its index.
   * @throws InvalidOperationException if the session has a pending create or delete of the key.
   */
  deleteCompareExchangeValue(item: CompareExchangeValue<unknown>): void;
  /** Deletes an item without reading it. The save fails unless it is at `index`. */
  deleteCompareExchangeValue(key: string, index: number): void;
  deleteCompareExchangeValue(target: string | CompareExchangeValue<unknown>, givenIndex?: number): void {
    const [key, index] = typeof target === 'string' ? [target, givenIndex] : [target?.key, target?.index];
    checkText(key, 'The key argument');
    checkCount(index, 'Index');
    this.#state.items.delete(key, index!);
  }

  /**
   * Reads and tracks an item; null if there is none. A change to its `value` or `metadata` is saved.
   * @throws InvalidOperationException if the key is that of an atomic guard.
   */
  async getCompareExchangeValue<T = unknown>(
    key: string,
    type?: EntityType<T>,
  ): Promise<CompareExchangeValue<T> | null> {
    return (await this.getCompareExchangeValues([key], type))[key] ?? null;
  }

  /**
   * Reads and tracks items. The result has each key as given, with null for an absent one.
   * @throws InvalidOperationException if one of them is an atomic guard.
   */
  getCompareExchangeValues<T = unknown>(
    keys: readonly string[],
    type?: EntityType<T>,
  ): Promise<Record<string, CompareExchangeValue<T> | null>>;
  /** Reads and tracks a page of the items under a prefix: 25 by default, with their keys in lower case. */
  getCompareExchangeValues<T = unknown>(
    startsWith: string,
    type?: EntityType<T>,
    start?: number,
    pageSize?: number,
  ): Promise<Record<string, CompareExchangeValue<T>>>;
  getCompareExchangeValues<T>(
    target: string | readonly string[],
    type?: EntityType<T>,
    start?: number,
    pageSize?: number,
  ): Promise<Record<string, CompareExchangeValue<T> | null>> {
    return this.#read(target, type, [], start, pageSize);
  }

  /** The keys in `alongWith` are fetched too, and get their class when they are asked for. */
  async #read<T>(
    target: string | readonly string[],
    type: EntityType<T> | undefined,
    alongWith: string[],
    start?: number,
    pageSize = 25,
  ): Promise<Record<string, CompareExchangeValue<T> | null>> {
    const state = this.#state;
    const items = state.settings.noTracking ? new CompareExchangeMap(state.mapper) : state.items;
    const keys = isList(target) ? target : null;
    const commands: Command<StoredEntry[]>[] = keys
      ? getByKeysCommands(new Set([...keys, ...alongWith].filter((key) => typeof key !== 'string' || !items.has(key))))
      : [getByPrefixCommand(target as string, start, pageSize)];

    const readAt = state.saveTick;
    const listed: string[] = [];
    if (commands.length > 0) state.requests.spend();
    for (const command of commands) {
      for (const entry of await state.requests.send(command)) {
        items.receive(entry, readAt);
        listed.push(entry.Key);
      }
    }
    for (const key of alongWith) items.receiveMissing(key, readAt);
    const results: Record<string, CompareExchangeValue<T> | null> = {};
    for (const key of keys ?? listed) {
      items.receiveMissing(key, readAt);
      const item = items.resolve(key, type);
      if (item || keys) setMember(results, key, item);
    }
    return results;
  }
}
