import { jsonEquals } from '../../src/wire/json.js';
import { lowerKey } from '../../src/wire/keys.js';
import { parseJson } from '../../src/wire/parse-json.js';
import { mergeVectors } from './change-vector.js';
import { FROM_CLUSTER_TRANSACTION } from './cluster-writes.js';
import { bodyJson, type StoredDocument, type Version } from './document.js';
import { HILO_COLLECTION, maxOf } from './hilo.js';

/** What a node keeps of two versions of which neither has seen the other. Both nodes come to the same answer. */
export function resolveConflict(local: Version, incoming: Version): Version {
  const vector = mergeVectors(local.vector, incoming.vector);
  const latest = laterOf(local, incoming);
  const clusterWide = [local, incoming].filter(({ flags }) => flags.includes(FROM_CLUSTER_TRANSACTION));
  if (clusterWide.length === 1) return { ...(clusterWide[0] ?? latest), vector };

  const open = (): Version => {
    const { id, etag, lastModified, writtenBy } = latest;
    return { kind: 'conflict', id, vector, etag, lastModified, flags: '', writtenBy };
  };
  if (local.kind === 'conflict' || incoming.kind === 'conflict') return open();
  if (local.kind === 'tombstone' && incoming.kind === 'tombstone') return { ...latest, vector };
  if (local.kind === 'document' && incoming.kind === 'document') {
    if (lowerKey(local.body.collection) !== lowerKey(incoming.body.collection)) return open();
    if (haveSameContent(local, incoming)) return { ...latest, vector };
    if (local.body.collection === HILO_COLLECTION) {
      return { ...(maxOf(local.body) > maxOf(incoming.body) ? local : incoming), vector };
    }
  }
  return { ...latest, vector, flags: 'Resolved' };
}

function laterOf(left: Version, right: Version): Version {
  if (left.lastModified === right.lastModified) return left.vector < right.vector ? left : right;
  return left.lastModified > right.lastModified ? left : right;
}

function haveSameContent(left: StoredDocument, right: StoredDocument): boolean {
  return jsonEquals(parseJson(bodyJson(left.body)), parseJson(bodyJson(right.body)));
}
