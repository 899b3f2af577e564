import { GUARD_PREFIX } from '../../src/wire/keys.js';
import { FROM_CLUSTER_TRANSACTION } from '../engine/cluster-writes.js';
import type { Item } from '../engine/compare-exchange.js';
import type { Site } from '../engine/database.js';
import type { Version } from '../engine/document.js';
import { guardIndexOf } from '../engine/guards.js';
import { visibleVector } from '../engine/rules.js';
import type { Mark } from './replies.js';

const ORPHANED: Mark = {
  kind: 'orphaned',
  text:
    'The document is gone, but its guard remains, as after a single-node delete. ' +
    'A cluster-wide session must load the id before it can store it again.',
};
const BYPASSED: Mark = {
  kind: 'out of step',
  text:
    'A single-node write changed the document after the guard was set. Such writes do not move the guard, ' +
    'so comparing the guard alone cannot detect them.',
};
const UNNAMED: Mark = {
  kind: 'out of step',
  text: 'The document has a guard that its change vector does not name: it was last written without the guard.',
};
const CONFLICT: Mark = {
  kind: 'conflict',
  text: 'Nodes wrote versions that replication could not choose between. Store or delete the id to settle it.',
};
const EXPIRED_ITEM: Mark = {
  kind: 'expired',
  text: 'The compare-exchange item is past its @expires time. It stays until the next sweep.',
};

/** One look at the server's clock, which remembers how long what it saw stays true. */
export class Moment {
  validUntil: number | null = null;

  constructor(readonly now: number) {}

  isPast(time: number | null | undefined): boolean {
    if (time === null || time === undefined) return false;
    if (time > this.now) this.validUntil = Math.min(time, this.validUntil ?? time);
    return time <= this.now;
  }
}

export function itemMarks(site: Site, item: Item, moment: Moment): Mark[] {
  const marks: Mark[] = [];
  if (item.key.startsWith(GUARD_PREFIX)) {
    const mark = guardMark(site, item, site.replica.table.versions.get(item.key.slice(GUARD_PREFIX.length)));
    if (mark) marks.push(mark);
  }
  if (moment.isPast(item.expiresAt)) marks.push(EXPIRED_ITEM);
  return marks;
}

/** @param key The document's id in lower case. */
export function documentMarks(site: Site, key: string, moment: Moment): Mark[] {
  const { versions, expiries } = site.replica.table;
  const [version, guard] = [versions.get(key), site.items.peek(GUARD_PREFIX + key)];
  return [
    version?.kind === 'conflict' ? CONFLICT : null,
    guard ? guardMark(site, guard, version) : removedGuardMark(site, version),
    moment.isPast(expiries.get(key)) ? expiredDocumentMark(site) : null,
  ].filter((mark) => mark !== null);
}

function guardMark(site: Site, { index }: Item, version: Version | undefined): Mark | null {
  if (!version || version.kind === 'tombstone') return ORPHANED;
  const named = guardIndexOf(site, version.vector);
  if (named === index) return version.flags.includes(FROM_CLUSTER_TRANSACTION) ? null : BYPASSED;
  if (named === 0) return UNNAMED;
  return {
    kind: 'out of step',
    text: `The document's change vector names guard index ${named}, but the guard is at ${index}. A save that relies on that vector gets a 409.`,
  };
}

function removedGuardMark(site: Site, version: Version | undefined): Mark | null {
  if (version?.kind !== 'document' || guardIndexOf(site, version.vector) === 0) return null;
  const consequence =
    visibleVector(site, version) === version.vector
      ? 'Saving it after a load gets a 409; store it anew in a cluster-wide session without loading it.'
      : "Under the 'documented' rules, readers get the vector without its TRXN entry and can save. A real server may refuse.";
  return { kind: 'guard removed', text: `The change vector names a guard that no longer exists. ${consequence}` };
}

function expiredDocumentMark({ database }: Site): Mark {
  const fate = database.documentSweep ? 'It stays until the next sweep.' : 'It stays, because expiration is off.';
  return { kind: 'expired', text: `The document is past its @expires time. ${fate}` };
}
