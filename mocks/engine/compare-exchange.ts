import { isJsonObject, stringifyJson, type JsonObject } from '../../src/wire/json.js';
import { lowerKey, MAX_KEY_BYTES, utf8Length } from '../../src/wire/keys.js';
import { ErrorType, ServerError } from './errors.js';
import type { Access, Journal } from './journal.js';
import { SortedKeys } from './sorted-keys.js';
import { parseDate } from './time.js';

export interface ItemValue {
  /** JSON of the whole value, `Object` and `@metadata` included. */
  readonly json: string;
  readonly expiresAt: number | null;
}

export interface Item extends ItemValue {
  /** In lower case. */
  readonly key: string;
  readonly index: number;
  readonly writtenBy: number | null;
}

export interface Exchange {
  successful: boolean;
  index: number;
  json: string | null;
}

export function checkKeyLength(key: string): void {
  const bytes = utf8Length(key);
  if (bytes <= MAX_KEY_BYTES) return;
  throw new ServerError(
    ErrorType.KeyTooBig,
    `A compare-exchange key cannot exceed ${MAX_KEY_BYTES} bytes, but '${key}' has ${bytes}. Use a shorter key.`,
  );
}

export function checkIndex(key: string, index: number): void {
  if (index >= 0) return;
  throw new ServerError(
    ErrorType.InvalidData,
    `The index for '${key}' must be a non-negative number, not ${index}. Send 0 to create an item.`,
  );
}

/** Checks a key and value, and gives the value's stored form. */
export function toItemValue(key: string, value: JsonObject): ItemValue {
  checkKeyLength(key);
  const metadata = value['@metadata'];
  const expires = isJsonObject(metadata) ? metadata['@expires'] : undefined;
  const expiresAt = parseDate(expires);
  if (expires !== undefined && expiresAt === null) {
    throw new ServerError(
      ErrorType.RachisApply,
      `The expiration date format of compare-exchange item '${key}' is not valid: ${stringifyJson(expires)}. ` +
        'Set @expires to an ISO 8601 date and time, or leave it out.',
    );
  }
  return { json: stringifyJson(value), expiresAt };
}

export function isExpired(item: Item | undefined, now: number): boolean {
  return (item?.expiresAt ?? Infinity) <= now;
}

/** The compare-exchange items of one database, guards included. */
export class CompareExchangeTable {
  /** The request that deleted each key that has not been put since. */
  readonly tombstones = new Map<string, number | null>();
  /** Counts removals, which can change how a document reads without writing to it. */
  removals = 0;
  private readonly items = new Map<string, Item>();
  private readonly keys = new SortedKeys();
  private readonly expiring = new Set<string>();

  constructor(
    private readonly database: string,
    private readonly journal: Journal,
  ) {}

  get size(): number {
    return this.items.size;
  }

  /** The keys of items and tombstones. */
  knownKeys(): string[] {
    return [...this.items.keys(), ...this.tombstones.keys()];
  }

  /** Looks without leaving a trace in the journal. */
  peek(key: string): Item | undefined {
    return this.items.get(lowerKey(key));
  }

  get(key: string): Item | undefined {
    const lower = lowerKey(key);
    const item = this.items.get(lower);
    this.record('read', lower, item);
    return item;
  }

  *startingWith(prefix: string, after?: string): Generator<Item> {
    this.record('read', lowerKey(prefix), undefined, true);
    for (const key of this.keys.startingWith(lowerKey(prefix), after)) yield this.items.get(key) as Item;
  }

  put(key: string, value: ItemValue, expected: number, index: number): Exchange {
    const current = this.get(key);
    if ((current?.index ?? 0) !== expected) return mismatch(current);
    this.set(key, value, index);
    return { successful: true, index, json: value.json };
  }

  delete(key: string, expected: number, index: number): Exchange {
    const current = this.get(key);
    if (current?.index !== expected) return mismatch(current);
    this.remove(current.key);
    this.tombstones.set(current.key, this.journal.request);
    return { successful: true, index, json: current.json };
  }

  /** Writes without comparing. */
  set(spelling: string, { json, expiresAt }: ItemValue, index: number, writtenBy = this.journal.request): void {
    const lower = lowerKey(spelling);
    const previous = this.items.get(lower);
    const item = { key: previous?.key ?? lower, json, expiresAt, index, writtenBy };
    if (!previous) {
      this.keys.add(lower);
      this.tombstones.delete(lower);
    }
    if (expiresAt === null) this.expiring.delete(lower);
    else this.expiring.add(lower);
    this.items.set(lower, item);
    this.record('write', lower, item);
  }

  copy(): CompareExchangeTable {
    const copy = new CompareExchangeTable(this.database, this.journal);
    this.journal.during(null, null, () => {
      for (const item of this.items.values()) copy.set(item.key, item, item.index, item.writtenBy);
    });
    for (const [key, deletedBy] of this.tombstones) copy.tombstones.set(key, deletedBy);
    copy.removals = this.removals;
    return copy;
  }

  expiredKeys(now: number): string[] {
    return [...this.expiring].filter((key) => isExpired(this.items.get(key), now));
  }

  /** Removes without comparing, and leaves no tombstone. */
  remove(key: string): void {
    this.items.delete(key);
    this.keys.delete(key);
    this.expiring.delete(key);
    this.removals++;
    this.record('delete', key, undefined);
  }

  private record(action: Access['action'], key: string, item: Item | undefined, prefix = false): void {
    const { database } = this;
    const version = item ? String(item.index) : null;
    this.journal.record({ action, resource: 'compareExchange', database, node: null, key, prefix, version });
  }
}

function mismatch(current: Item | undefined): Exchange {
  return { successful: false, index: current?.index ?? 0, json: current?.json ?? null };
}
