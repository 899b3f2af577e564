import { InvalidArgumentException } from '../errors/index.js';
import { classOf, kindOf, type EntityType } from '../mapping/entity-type.js';
import type { Mapper } from '../mapping/mapper.js';
import { plainCopy } from '../mapping/reader.js';
import { isJsonObject, setMember, stringifyJson, type JsonObject } from '../wire/json.js';
import { lowerKey } from '../wire/keys.js';
import { checkCount, checkOptions, checkText, isList } from '../arguments.js';
import {
  captureItemMetadata,
  getByKeysCommands,
  getByPrefixCommand,
  wrapItem,
  type StoredEntry,
} from './compare-exchange-wire.js';
import { metadataOf, withTypeMetadata, type Metadata } from './metadata.js';
import { Operation, type OperationContext } from './operation.js';
import { expectInReply } from './replies.js';

/** A compare-exchange item: a value that the whole cluster agrees on, and that changes only at a known index. */
export interface CompareExchangeValue<T> {
  /** Compared without regard to case. */
  readonly key: string;
  /** Rises with each write. It is 0 until an item created in a session is saved. */
  readonly index: number;
  /** Any JSON value, or an instance of a class. */
  value: T;
  /** Stored beside the value. */
  readonly metadata: Metadata;
}

/** The outcome of putting or deleting a compare-exchange item. A failed comparison is a result, not an error. */
export interface CompareExchangeResult<T> {
  /** Whether the index matched and the write was made. */
  successful: boolean;
  /** The index of this write; after a failure the item's current index, or 0 if there is no item. */
  index: number;
  /**
   * The value put or removed, as plain JSON if it does not fit its class. After a failure it is the current value, or
   * null if there is no item.
   */
  value: T | null;
}

/**
 * Creates or replaces a compare-exchange item, if its index is the expected one.
 *
 * @throws InvalidArgumentException from `send`, if the key is blank or the index negative.
 * @throws MappingError from `send`, if the value cannot be turned into JSON.
 * @example
 * ```ts
 * import { DocumentStore, PutCompareExchangeValueOperation } from 'ravenkit';
 *
 * const store = new DocumentStore('http://127.0.0.1:8080', 'shop');
 * const result = await store.operations.send(new PutCompareExchangeValueOperation('emails/ann', 'users/1', 0));
 * if (!result.successful) console.log('Taken by', result.value);
 * ```
 */
export class PutCompareExchangeValueOperation<T> extends Operation<CompareExchangeResult<T>> {
  /**
   * @param key At most 512 bytes of UTF-8.
   * @param value Any JSON value, or an instance of a class.
   * @param index The item's current index, or 0 to create it.
   * @param metadata Replaces all of the item's metadata.
   */
  constructor(
    private readonly key: string,
    private readonly value: T,
    private readonly index: number,
    private readonly metadata?: Metadata | null,
  ) {
    super();
  }

  /** @internal */
  run(context: OperationContext): Promise<CompareExchangeResult<T>> {
    const { key, value } = this;
    const { payload, typeMetadata } = context.mapper.captureValue(value, key, null);
    const metadata = captureItemMetadata(context.mapper, this.metadata ?? {}, key, null);
    const stored = wrapItem(payload, withTypeMetadata(metadata, undefined, typeMetadata));
    const type = kindOf(value) === 'Object' ? classOf(value as object) : undefined;
    return write(context, key, this.index, type as EntityType<T> | undefined, stored);
  }
}

/**
 * Removes a compare-exchange item, if its index is the expected one.
 * @throws InvalidArgumentException from `send`, if the key is blank or the index negative.
 */
export class DeleteCompareExchangeValueOperation<T = unknown> extends Operation<CompareExchangeResult<T>> {
  /** `clazz` is the class of the value in the result. */
  constructor(
    private readonly key: string,
    private readonly index: number,
    private readonly clazz?: EntityType<T>,
  ) {
    super();
  }

  /** @internal */
  run(context: OperationContext): Promise<CompareExchangeResult<T>> {
    return write(context, this.key, this.index, this.clazz);
  }
}

/**
 * Reads one compare-exchange item; null if there is none.
 * @throws InvalidArgumentException from `send`, if the key is blank.
 */
export class GetCompareExchangeValueOperation<T = unknown> extends Operation<CompareExchangeValue<T> | null> {
  /** `clazz` is the class of the value. */
  constructor(
    private readonly key: string,
    private readonly clazz?: EntityType<T>,
  ) {
    super();
  }

  /** @internal */
  async run(context: OperationContext): Promise<CompareExchangeValue<T> | null> {
    const items = await new GetCompareExchangeValuesOperation({ keys: [this.key], clazz: this.clazz }).run(context);
    return items[this.key] ?? null;
  }
}

/** What {@link GetCompareExchangeValuesOperation} reads: `keys`, or else a page of the keys under `startWith`. */
export interface GetCompareExchangeValuesParameters<T> {
  /** The result has each of them as spelled here, with null for an absent one. A long list takes several requests. */
  keys?: readonly string[];
  /** A prefix in any case; empty for all. The result has the keys in lower case. */
  startWith?: string;
  /** How many items under the prefix to skip. */
  start?: number;
  /** The most items under the prefix to return. All by default. */
  pageSize?: number;
  /** The class of the values. */
  clazz?: EntityType<T>;
  /** Taken for the official client's sake. Metadata is always there. */
  materializeMetadata?: boolean;
}

/**
 * Reads several compare-exchange items, by their keys or by a prefix.
 * @throws InvalidArgumentException from `send`, if it has neither keys nor a prefix.
 */
export class GetCompareExchangeValuesOperation<T = unknown> extends Operation<
  Record<string, CompareExchangeValue<T> | null>
> {
  /** Takes `keys` or `startWith`. */
  constructor(private readonly parameters: GetCompareExchangeValuesParameters<T>) {
    super();
  }

  /** @internal */
  async run(context: OperationContext): Promise<Record<string, CompareExchangeValue<T> | null>> {
    checkOptions(this.parameters, 'The operation', [
      'keys',
      'startWith',
      'start',
      'pageSize',
      'clazz',
      'materializeMetadata',
    ]);
    const { keys, startWith, start, pageSize, clazz } = this.parameters;
    if (keys && !isList(keys)) throw new InvalidArgumentException('keys must be an array of keys.');
    const found = new Map<string, StoredEntry>();
    for (const command of keys ? getByKeysCommands(keys) : [getByPrefixCommand(startWith!, start, pageSize)]) {
      for (const entry of await context.execute(command)) found.set(lowerKey(entry.Key), entry);
    }
    const items: Record<string, CompareExchangeValue<T> | null> = {};
    for (const key of keys ?? found.keys()) {
      const entry = found.get(lowerKey(key));
      setMember(items, key, entry ? readItem(context.mapper, key, entry, clazz) : null);
    }
    return items;
  }
}

function readItem<T>(mapper: Mapper, key: string, entry: StoredEntry, type?: EntityType<T>): CompareExchangeValue<T> {
  const { value } = mapper.readValue(entry.Value, key, type);
  return { key, index: entry.Index, value, metadata: mapper.readMetadata(metadataOf(entry.Value)) };
}

/** A put of `stored`, or without it a delete. */
async function write<T>(
  context: OperationContext,
  key: string,
  index: number,
  type: EntityType<T> | undefined,
  stored?: JsonObject,
): Promise<CompareExchangeResult<T>> {
  checkText(key, 'The key argument');
  checkCount(index, 'Index');
  return context.execute({
    method: stored ? 'PUT' : 'DELETE',
    path: '/cmpxchg',
    query: [
      ['key', key],
      ['index', index],
    ],
    body: stored && stringifyJson(stored),
    kind: 'raft',
    parse({ body }) {
      expectInReply(
        isJsonObject(body) && typeof body.Successful === 'boolean' && typeof body.Index === 'number',
        'Successful or Index',
      );
      let value: T | null = null;
      try {
        if (isJsonObject(body.Value)) value = context.mapper.readValue(body.Value, key, type).value;
      } catch (error) {
        // The write is made, and an error would hide that and its index.
        if (!body.Successful) throw error;
        value = plainCopy((body.Value as JsonObject).Object ?? null) as T;
      }
      return { successful: body.Successful, index: body.Index, value };
    },
  });
}
