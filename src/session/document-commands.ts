import type { Command, Reply } from '../http/command.js';
import { metadataOf } from '../operations/metadata.js';
import { expectInReply, resultsOf } from '../operations/replies.js';
import type { JsonObject } from '../wire/json.js';
import type { DocumentsReply } from '../wire/protocol.js';
import type { ServerDocument } from './tracked-document.js';

/** From this many characters of ids on, they travel in the body. */
const POST_THRESHOLD = 1024;

type Query = NonNullable<Command<unknown>['query']>;

/** A reply without the placeholders of missing documents, which a cluster-wide load omits anyway. Match by `@id`. */
export interface FoundDocuments extends DocumentsReply {
  Results: ServerDocument[];
}

function parseDocuments(reply: Reply): FoundDocuments {
  const documents = resultsOf<JsonObject | null>(reply).filter((document): document is ServerDocument => {
    if (!document) return false;
    const metadata = metadataOf(document);
    expectInReply(typeof metadata['@id'] === 'string' && metadata['@change-vector'], '@id or @change-vector');
    return true;
  });
  return { ...(reply.body as object | null), Results: documents };
}

export function getDocumentsCommand(ids: string[], clusterWide: boolean, more: Query = []): Command<FoundDocuments> {
  const query: Query = [['txMode', clusterWide ? 'ClusterWide' : undefined], ...more];
  const read = { path: '/docs', kind: 'read', parse: parseDocuments } as const;
  return ids.reduce((length, id) => length + id.length, 0) < POST_THRESHOLD
    ? { method: 'GET', query: [...query, ...ids.map((id) => ['id', id] as const)], ...read }
    : { method: 'POST', query, body: JSON.stringify({ Ids: ids }), ...read };
}

export function listDocumentsCommand(query: Query): Command<FoundDocuments> {
  return { method: 'GET', path: '/docs', query, kind: 'read', parse: parseDocuments };
}

/** Gives the document's change vector, or an empty one if it is missing. */
export function headDocumentCommand(id: string): Command<string> {
  return {
    method: 'HEAD',
    path: '/docs',
    query: [['id', id]],
    kind: 'read',
    parse(reply) {
      if (reply.status === 404) return '';
      // A compressing proxy marks the tag as weak.
      const changeVector = reply.header('etag')?.replace(/^W\/|"/g, '');
      expectInReply(changeVector, 'an ETag');
      return changeVector;
    },
  };
}
