import type { Excerpt, Page } from './replies.js';

const PAGE_SIZE = 50;
const PREVIEW_LENGTH = 160;
const EXCERPT_LENGTH = 200_000;

export interface ListQuery {
  group: string;
  search: string;
  /** `last`, `after:<key>` or `before:<key>`. Anything else is the first page. */
  cursor: string;
}

/** An ordered list that can be entered at any key. */
export interface Listing<T> {
  entries(after?: string): Iterable<T>;
  accepts(entry: T): boolean;
  keyOf(entry: T): string;
  compare(left: string, right: string): number;
}

/** A cursor names a key and not a place, so a page stays put while entries come and go before it. */
export function pageOf<T, Row>(listing: Listing<T>, cursor: string, toRow: (entry: T) => Row): Page<Row> {
  const [, direction, key] = /^(after|before):(.*)$/s.exec(cursor) ?? [];
  const { entries, hasPrevious, hasNext } =
    direction === 'before' || cursor === 'last' ? pageBefore(listing, key) : pageAfter(listing, key);
  const [first, last] = [entries[0], entries.at(-1)];
  return {
    rows: entries.map(toRow),
    previous: !hasPrevious ? null : first ? `before:${listing.keyOf(first)}` : 'last',
    next: hasNext && last ? `after:${listing.keyOf(last)}` : null,
  };
}

interface Slice<T> {
  entries: T[];
  hasPrevious: boolean;
  hasNext: boolean;
}

function pageAfter<T>(listing: Listing<T>, key?: string): Slice<T> {
  const entries: T[] = [];
  for (const entry of listing.entries(key)) if (listing.accepts(entry) && entries.push(entry) > PAGE_SIZE) break;
  return { entries: entries.slice(0, PAGE_SIZE), hasPrevious: key !== undefined, hasNext: entries.length > PAGE_SIZE };
}

/** Keys can only be walked forwards, so this reads from the start. */
function pageBefore<T>(listing: Listing<T>, key?: string): Slice<T> {
  const entries: T[] = [];
  let hasNext = false;
  for (const entry of listing.entries()) {
    if (!listing.accepts(entry)) continue;
    hasNext = key !== undefined && listing.compare(listing.keyOf(entry), key) >= 0;
    if (hasNext) break;
    entries.push(entry);
  }
  if (entries.length <= PAGE_SIZE) return pageAfter(listing);
  return { entries: entries.slice(-PAGE_SIZE), hasPrevious: true, hasNext };
}

/** Looks for plain text, whatever its case, also as JSON would have escaped it. */
export function searchFor(search: string): (...texts: string[]) => boolean {
  if (search === '') return () => true;
  const spellings = new Set([search, JSON.stringify(search).slice(1, -1)]);
  const pattern = new RegExp([...spellings].map((text) => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')).join('|'), 'i');
  return (...texts) => texts.some((text) => pattern.test(text));
}

export function preview(text: string): string {
  return text.length > PREVIEW_LENGTH ? `${text.slice(0, PREVIEW_LENGTH)}…` : text;
}

export function excerpt(text: string): Excerpt {
  return { text: text.slice(0, EXCERPT_LENGTH), length: text.length };
}
