import { isAhead, parseVector, type VectorEntry } from '../engine/change-vector.js';
import { FROM_CLUSTER_TRANSACTION } from '../engine/cluster-writes.js';
import type { Site } from '../engine/database.js';
import type { Version } from '../engine/document.js';
import type { ExplainedEntry } from './replies.js';

export function explainVector(site: Site, version: Version): ExplainedEntry[] {
  return parseVector(version.vector).map((entry) => ({
    name: `${entry.tag}:${entry.etag}`,
    id: entry.id,
    meaning: meaningOf(site, entry, version),
  }));
}

function meaningOf({ database: { ids } }: Site, { tag, etag, id }: VectorEntry, { flags }: Version): string {
  if (id === ids.transactions) {
    return `Names the atomic guard at index ${etag}. A guarded save succeeds only while the guard is still at that index.`;
  }
  if (id === ids.group) {
    return flags.includes(FROM_CLUSTER_TRANSACTION)
      ? `Written by a cluster-wide transaction, as this database's cluster-wide write number ${etag}.`
      : `Includes this database's cluster-wide writes up to number ${etag}. This version itself is a single-node write.`;
  }
  if (id === ids.nodes[tag]) return `Includes the writes made on node ${tag} up to its change number (etag) ${etag}.`;
  return `Includes changes up to number ${etag} of another database, or of a node that is no longer a member.`;
}

/** What another node holds, in words, as seen from the node that holds `ours`. */
export function compareVersions(ours: Version | undefined, theirs: Version | undefined): string {
  if (!theirs) return ours ? 'has not received it' : 'has nothing either';
  const what = { document: 'version', tombstone: 'deletion', conflict: 'conflict' }[theirs.kind];
  const [newer, older] = [isAhead(theirs.vector, ours?.vector ?? ''), isAhead(ours?.vector ?? '', theirs.vector)];
  if (newer && older) return `has a concurrent ${what}`;
  return `has ${newer ? 'a newer' : older ? 'an older' : 'the same'} ${what}`;
}
