import { lowerKey } from '../../src/wire/keys.js';
import type { Site } from './database.js';
import { liveDocument, toDocumentBody, type DocumentBody } from './document.js';
import { exactCounter } from './identities.js';
import { putDocument } from './single-node.js';

export const HILO_COLLECTION = '@hilo';
export const HILO_PREFIX = 'Raven/Hilo/';

const SMALLEST_RANGE = 32;
const LARGEST_RANGE = 1_048_576;
const BUSY_UNDER_MS = 30_000;
const IDLE_OVER_MS = 60_000;

/** What a client says about the range it had before. */
export interface LastRange {
  size: number;
  at: number | null;
  max: number;
}

export function reserveRange(site: Site, tag: string, last: LastRange): { low: number; high: number; size: number } {
  const size = nextSize(last, site.environment.clock.now());
  const max = Math.max(readMax(site, tag) ?? 0, last.max, site.database.hiLoFloors.get(lowerKey(tag)) ?? 0);
  writeMax(site, tag, exactCounter(max + size));
  site.environment.ranges.close(site.replica, tag, last.max);
  site.environment.ranges.open(site.replica, tag, max + 1, max + size);
  return { low: max + 1, high: max + size, size };
}

/** Takes back the unused end of a range, unless another has been handed out since, or test data lies in it. */
export function returnRange(site: Site, tag: string, end: number, lastUsed: number): void {
  const range = site.environment.ranges.close(site.replica, tag, end);
  if (readMax(site, tag) === end && lastUsed <= end && !range?.holdsTestData) writeMax(site, tag, lastUsed);
}

/** Makes later ranges start above `number`. */
export function reserveUpTo(site: Site, tag: string, number: number): void {
  if ((readMax(site, tag) ?? 0) < number) writeMax(site, tag, number);
}

export function maxOf({ content }: DocumentBody): number {
  const { Max: max } = JSON.parse(content) as { Max?: unknown };
  return typeof max === 'number' ? max : 0;
}

function nextSize({ size, at }: LastRange, now: number): number {
  const age = at === null ? null : now - at;
  if (age !== null && age < BUSY_UNDER_MS) return Math.min(Math.max(SMALLEST_RANGE, size * 2), LARGEST_RANGE);
  return Math.max(SMALLEST_RANGE, age !== null && age > IDLE_OVER_MS ? Math.floor(size / 2) : size);
}

function hiLoId(tag: string): string {
  return HILO_PREFIX + tag;
}

function readMax(site: Site, tag: string): number | null {
  const document = liveDocument(site.replica.read(hiLoId(tag)));
  return document ? maxOf(document.body) : null;
}

function writeMax(site: Site, tag: string, max: number): void {
  const id = hiLoId(tag);
  const body = toDocumentBody(id, { Max: max, '@metadata': { '@collection': HILO_COLLECTION } });
  putDocument(site, { id, body, expectedVector: null });
}
