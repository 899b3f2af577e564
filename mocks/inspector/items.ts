import { GUARD_PREFIX, isGuardKey, lowerKey, MAX_KEY_BYTES } from '../../src/wire/keys.js';
import type { Item } from '../engine/compare-exchange.js';
import type { Site } from '../engine/database.js';
import { compareKeys } from '../engine/sorted-keys.js';
import { excerpt, pageOf, preview, searchFor, type Listing, type ListQuery } from './listing.js';
import { itemMarks, type Moment } from './marks.js';
import type { Group, ItemDetail, ItemRow, Mark, MissingItem, Page } from './replies.js';

/** No guard's key sorts after this, and every later key does. */
const END_OF_GUARDS = GUARD_PREFIX + '\u{10ffff}'.repeat(MAX_KEY_BYTES);

interface ItemGroup {
  label: string;
  guards: boolean;
  mark?: Mark['kind'];
}

const OWN_ITEMS: ItemGroup = { label: 'All your items', guards: false };

const GROUPS = new Map<string, ItemGroup>([
  ['', OWN_ITEMS],
  ['expired', { label: 'Expired items', guards: false, mark: 'expired' }],
  ['guards', { label: 'All guards', guards: true }],
  ['orphaned', { label: 'Orphaned', guards: true, mark: 'orphaned' }],
  ['out-of-step', { label: 'Out of step', guards: true, mark: 'out of step' }],
  ['expired-guards', { label: 'Expired guards', guards: true, mark: 'expired' }],
]);

export function itemGroups(site: Site, moment: Moment): Group[] {
  const tallies = [...GROUPS].map(([id, group]) => ({ id, ...group, count: 0 }));
  for (const item of site.items.startingWith('')) {
    const [isGuard, marks] = [item.key.startsWith(GUARD_PREFIX), itemMarks(site, item, moment)];
    for (const tally of tallies) {
      if (tally.guards === isGuard && (!tally.mark || marks.some(({ kind }) => kind === tally.mark))) tally.count++;
    }
  }
  return tallies.map(({ id, label, guards, mark, count }) => {
    return { id, label, count, section: guards ? 'Atomic guards' : 'Your items', notable: mark !== undefined };
  });
}

export function listItems(site: Site, { group, search, cursor }: ListQuery, moment: Moment): Page<ItemRow> {
  const { guards, mark } = GROUPS.get(group) ?? OWN_ITEMS;
  const matches = searchFor(search);
  const listing: Listing<Item> = {
    entries: (after) => (guards ? site.items.startingWith(GUARD_PREFIX, after) : ownItems(site, after)),
    accepts: (item) =>
      matches(item.key, item.json) && (!mark || itemMarks(site, item, moment).some(({ kind }) => kind === mark)),
    keyOf: ({ key }) => key,
    compare: compareKeys,
  };
  return pageOf(listing, cursor, (item) => ({ ...summarize(site, item, moment), preview: preview(item.json) }));
}

/** Jumps over the guards, of which there can be one for every document. */
function* ownItems({ items }: Site, after: string | undefined): Generator<Item> {
  for (const item of items.startingWith('', after)) {
    if (item.key.startsWith(GUARD_PREFIX)) {
      yield* items.startingWith('', END_OF_GUARDS);
      return;
    }
    yield item;
  }
}

export function describeItem(site: Site, key: string, moment: Moment): ItemDetail | MissingItem {
  const item = site.items.peek(key);
  if (!item) return { key, guards: guardedId(site, key), deletedBy: site.items.tombstones.get(lowerKey(key)) ?? null };
  const { json, expiresAt, writtenBy } = item;
  return { ...summarize(site, item, moment), json: excerpt(json), expiresAt, writtenBy };
}

function summarize(site: Site, item: Item, moment: Moment): Omit<ItemRow, 'preview'> {
  const { key, index } = item;
  return { key, index, guards: guardedId(site, key), marks: itemMarks(site, item, moment) };
}

/** In the document's own spelling, if the node knows it. */
function guardedId({ replica }: Site, key: string): string | null {
  if (!isGuardKey(key)) return null;
  const id = key.slice(GUARD_PREFIX.length);
  return replica.table.versions.get(lowerKey(id))?.id ?? id;
}
