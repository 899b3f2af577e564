import { InvalidArgumentException } from '../errors/index.js';
import type { EntityType } from '../mapping/entity-type.js';
import { checkText, isList } from '../arguments.js';
import type { CompareExchangeValue } from '../operations/compare-exchange.js';

/** A value that is fetched when it is first asked for. */
export interface Lazy<T> {
  /**
   * Fetches the value, together with the other lazy items of the session that are still waiting.
   * @throws InvalidOperationException if one of them is an atomic guard.
   */
  getValue(): Promise<T>;
  /** Whether `getValue` has been called. */
  isValueCreated(): boolean;
}

type Items<T> = Record<string, CompareExchangeValue<T> | null>;
type Read = <T>(keys: readonly string[], type: EntityType<T> | undefined, alongWith: string[]) => Promise<Items<T>>;

/** Reads of compare-exchange items that wait to share one request: `clusterTransaction.lazily`. */
export class LazyClusterTransactionOperations {
  readonly #read: Read;
  readonly #waiting: string[] = [];

  /** @internal */
  constructor(read: Read) {
    this.#read = read;
  }

  /** As the session's `getCompareExchangeValue`, once the value is asked for. */
  getCompareExchangeValue<T = unknown>(key: string, type?: EntityType<T>): Lazy<CompareExchangeValue<T> | null> {
    const items = this.getCompareExchangeValues([key], type);
    return { ...items, getValue: async () => (await items.getValue())[key] ?? null };
  }

  /** As the session's `getCompareExchangeValues` of keys, once the value is asked for. */
  getCompareExchangeValues<T = unknown>(
    keys: readonly string[],
    type?: EntityType<T>,
  ): Lazy<Record<string, CompareExchangeValue<T> | null>> {
    if (!isList(keys)) throw new InvalidArgumentException('keys must be an array of keys.');
    for (const key of keys) checkText(key, 'The key argument');
    for (const key of keys) this.#waiting.push(key);
    let value: Promise<Items<T>> | undefined;
    return {
      getValue: () => (value ??= this.#read(keys, type, this.#waiting.splice(0))),
      isValueCreated: () => !!value,
    };
  }
}
