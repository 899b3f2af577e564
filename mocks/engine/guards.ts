import { lowerKey } from '../../src/wire/keys.js';
import { etagOf } from './change-vector.js';
import type { CompareExchangeTable, ItemValue } from './compare-exchange.js';
import type { Site } from './database.js';
import type { Clash } from './errors.js';
import { parseDate } from './time.js';

/** The guard index that a vector names. Zero means that no guard may exist. */
export function guardIndexOf(site: Site, vector: string | null): number {
  return etagOf(vector, site.database.ids.transactions);
}

/** The vector entry that names a guard. */
export function guardEntry(site: Site, index: number): string {
  return `TRXN:${index}-${site.database.ids.transactions}`;
}

/** A guard holds its document's id, and expires with it. */
export function guardValue(id: string, expires: string | null): ItemValue {
  const metadata = expires ? `,"@metadata":{"@expires":${JSON.stringify(expires)}}` : '';
  return { json: `{"Object":{"Id":${JSON.stringify(id)}}${metadata}}`, expiresAt: parseDate(expires) };
}

export function itemClash(items: CompareExchangeTable, key: string, expected: number): Clash {
  const item = items.peek(key);
  return {
    key,
    expected: expected === 0 ? null : String(expected),
    found: item ? String(item.index) : null,
    changedBy: item?.writtenBy ?? items.tombstones.get(lowerKey(key)) ?? null,
  };
}
