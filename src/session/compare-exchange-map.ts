import { InvalidOperationException } from '../errors/index.js';
import type { EntityType } from '../mapping/entity-type.js';
import type { Mapper, ValueSnapshot } from '../mapping/mapper.js';
import { captureItemMetadata, wrapItem, type StoredEntry } from '../operations/compare-exchange-wire.js';
import type { CompareExchangeValue } from '../operations/compare-exchange.js';
import { metadataOf, withTypeMetadata } from '../operations/metadata.js';
import type { JsonObject } from '../wire/json.js';
import { isGuardKey, lowerKey } from '../wire/keys.js';
import type { CompareExchangeBatchResult } from '../wire/protocol.js';
import { rebaseMetadata } from './tracked-document.js';
import type { Write } from './write.js';

type Item<T> = { -readonly [K in keyof CompareExchangeValue<T>]: CompareExchangeValue<T>[K] };

interface Live {
  kind: 'live';
  key: string;
  index: number;
  item: Item<unknown>;
  /** Both are null until a created item is saved. */
  snapshot: ValueSnapshot | null;
  metadata: JsonObject | null;
}

interface Deleted {
  kind: 'deleted';
  key: string;
  index: number;
}

type Slot = Live | Deleted | { kind: 'received'; entry: StoredEntry } | { kind: 'missing'; since: number };

/** What a session knows of each compare-exchange key. As with documents, a late reply replaces nothing. */
export class CompareExchangeMap {
  private readonly slots = new Map<string, Slot>();

  constructor(private readonly mapper: Mapper) {}

  get size(): number {
    return this.slots.size;
  }

  has(key: string): boolean {
    return this.slots.has(lowerKey(key));
  }

  /** Takes an item from a read that began at the save tick `readAt`. Its value gets a class from `resolve`. */
  receive(entry: StoredEntry, readAt: number): void {
    if (isGuardKey(entry.Key)) {
      throw new InvalidOperationException(
        `'${entry.Key}' is an atomic guard and you cannot load it via the session. Use store.operations.`,
      );
    }
    const key = lowerKey(entry.Key);
    const slot = this.slots.get(key);
    if (!slot || (slot.kind === 'missing' && slot.since <= readAt)) this.slots.set(key, { kind: 'received', entry });
  }

  receiveMissing(key: string, readAt: number): void {
    if (!this.has(key)) this.slots.set(lowerKey(key), { kind: 'missing', since: readAt });
  }

  resolve<T>(key: string, type?: EntityType<T>): CompareExchangeValue<T> | null {
    const slot = this.slots.get(lowerKey(key));
    if (slot?.kind === 'live') return slot.item as Item<T>;
    if (slot?.kind !== 'received') return null;
    const { Index: index, Value: stored } = slot.entry;
    const { value, snapshot } = this.mapper.readValue(stored, key, type);
    const metadata = metadataOf(stored);
    const item = { key, index, value, metadata: this.mapper.readMetadata(metadata) };
    this.slots.set(lowerKey(key), { kind: 'live', key, index, item, snapshot, metadata });
    return item;
  }

  create<T>(key: string, value: T): CompareExchangeValue<T> {
    const slot = this.settledSlot(key);
    if (slot?.kind === 'live') refuse(key, 'is already tracked. Change the value of the tracked item');
    const item = { key, index: 0, value, metadata: {} };
    this.slots.set(lowerKey(key), { kind: 'live', key, index: 0, item, snapshot: null, metadata: null });
    return item;
  }

  delete(key: string, index: number): void {
    this.settledSlot(key);
    this.slots.set(lowerKey(key), { kind: 'deleted', key, index });
  }

  /** The pending changes. `saveTick` is asked when they are committed. */
  writes(saveTick: () => number): Write[] {
    const writes: Write[] = [];
    for (const [lowered, slot] of this.slots) {
      const put = slot.kind === 'live' && this.putWrite(lowered, slot);
      if (put) writes.push(put);
      if (slot.kind !== 'deleted') continue;
      writes.push({
        command: { Type: 'CompareExchangeDELETE', Id: slot.key, Index: slot.index },
        commit: () => {
          if (this.slots.get(lowered) === slot) this.slots.set(lowered, { kind: 'missing', since: saveTick() });
        },
      });
    }
    return writes;
  }

  clear(): void {
    this.slots.clear();
  }

  /** The server skips a second command on one key without a word, so a key takes one create or delete a save. */
  private settledSlot(key: string): Slot | undefined {
    const slot = this.slots.get(lowerKey(key));
    if (slot?.kind === 'deleted') refuse(key, 'was already deleted. Save first');
    if (slot?.kind === 'live' && !slot.snapshot) refuse(key, 'was already stored. Save first');
    return slot;
  }

  private putWrite(lowered: string, slot: Live): Write | null {
    const { mapper } = this;
    const { key, index, item } = slot;
    const snapshot = mapper.captureValue(item.value, key, slot.snapshot);
    const metadata = captureItemMetadata(mapper, item.metadata, key, slot.metadata);
    if (snapshot === slot.snapshot && metadata === slot.metadata) return null;

    const sent = withTypeMetadata(metadata, slot.snapshot?.typeMetadata, snapshot.typeMetadata);
    return {
      command: { Type: 'CompareExchangePUT', Id: key, Index: index, Document: wrapItem(snapshot.payload, sent) },
      commit: (result) => {
        slot.index = item.index = (result as CompareExchangeBatchResult).Index;
        slot.snapshot = snapshot;
        slot.metadata = sent;
        rebaseMetadata(mapper, item.metadata, metadata, sent);
        // A delete made during the save meant the version that this save has just replaced.
        const now = this.slots.get(lowered);
        if (now?.kind === 'deleted' && now.index === index) now.index = slot.index;
      },
    };
  }
}

function refuse(key: string, reason: string): never {
  throw new InvalidOperationException(`The compare exchange value with key '${key}' ${reason}.`);
}
