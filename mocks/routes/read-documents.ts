import type { StoredDocument } from '../engine/document.js';
import { includedDocuments, referencedKeys } from '../engine/includes.js';
import {
  loadByPrefix,
  loadDocument,
  loadWithGuards,
  withVector,
  type IncludedItem,
  type LoadedDocument,
} from '../engine/load.js';
import { hashText } from '../engine/random.js';
import { visibilityRevision, visibleVector } from '../engine/rules.js';
import { takePage } from '../engine/sorted-keys.js';
import { cached, empty, jsonText, tagged } from './answers.js';
import { Members } from './body.js';
import { documentsJson, includesJson, itemIncludesMember } from './results.js';
import type { Answer, DatabaseContext, Routes } from './route.js';

const UNMODELLED_INCLUDES = [
  'counter',
  'timeseries',
  'timeseriestime',
  'timeseriescount',
  'revisions',
  'revisionsBefore',
];

export const readDocumentRoutes: Routes<DatabaseContext> = {
  'GET /docs': (context) => {
    const ids = context.parameters.all('id');
    return ids.length > 0 ? byIds(context, ids) : listing(context);
  },

  'POST /docs': (context) => {
    const body = Members.ofBody(context.request);
    return byIds(context, body.texts('Ids') ?? body.missing('Ids'));
  },

  'HEAD /docs': ({ site, parameters, request }) => {
    const document = loadDocument(site, parameters.requiredText('id'));
    return document ? cached(request, visibleVector(site, document), () => empty(200)) : empty(404);
  },

  // True, since none can be stored. A refusal would have no body, and the official client would wait for one forever.
  'HEAD /attachments': () => empty(404),
};

function byIds({ cluster, site, parameters, request }: DatabaseContext, ids: readonly string[]): Answer {
  parameters.refuse(UNMODELLED_INCLUDES);
  const metadataOnly = parameters.boolean('metadataOnly') ?? false;
  const clusterWide = parameters.text('txMode')?.toLowerCase() === 'clusterwide';

  let results: (LoadedDocument | undefined)[];
  let guards: IncludedItem[] = [];
  if (clusterWide) {
    ({ found: results, guards } = loadWithGuards(site, ids));
  } else {
    results = ids.map((id) => loadDocument(site, id)).map((document) => document && withVector(site, document));
    if (ids.length === 1 && !results[0]) return empty(404);
  }

  const found = results.flatMap((loaded) => loaded?.document ?? []);
  const includes = includedDocuments(site, found, parameters.all('include')).map((one) => withVector(site, one));
  const keys = referencedKeys(found, parameters.all('cmpxchg'));
  const items = [...guards, ...keys.map((key): IncludedItem => [key, site.items.get(key)])];

  const answer = (): Answer =>
    jsonText(
      `{"Results":${documentsJson(results, metadataOnly)},"Includes":${includesJson(includes)}` +
        `${itemIncludesMember(site, items, clusterWide)}}`,
    );
  const [first] = results;
  // A lone document's ETag is its vector, which is what conditional loads send. After a restore, the same vector may
  // come to name other content than a client has cached under it.
  if (first && ids.length === 1 && includes.length + items.length === 0) {
    return cluster.raft.restarts > 0 ? tagged(answer(), first.vector) : cached(request, first.vector, answer);
  }
  const versions = [...results, ...includes].map((loaded) => loaded?.vector);
  const fingerprint = [cluster.raft.restarts, ...versions, ...items.map(([, item]) => item?.index)].join();
  return cached(request, hashText(fingerprint).join('-'), answer);
}

function listing(context: DatabaseContext): Answer {
  const { cluster, site, parameters, request } = context;
  const metadataOnly = parameters.boolean('metadataOnly') ?? false;
  const page = takePage(candidates(context), parameters.page()).map((document) => withVector(site, document));

  // The suffix covers the ways in which a reply can change while the database's vector does not.
  const revision = `;${cluster.raft.restarts}.${visibilityRevision(site)}`;
  const etag = site.replica.vector + (revision === ';0.0' ? '' : revision);
  return cached(request, etag, () => jsonText(`{"Results":${documentsJson(page, metadataOnly)}}`));
}

function candidates({ site, parameters }: DatabaseContext): Iterable<StoredDocument> {
  const [prefix] = parameters.all('startsWith');
  if (prefix !== undefined) {
    const [after, matches, exclude] = ['startAfter', 'matches', 'exclude'].map((name) => parameters.text(name));
    return loadByPrefix(site, { prefix, after, matches, exclude });
  }
  const fromEtag = parameters.integer('etag');
  const documents = site.replica.inWriteOrder();
  return fromEtag === undefined ? documents.reverse() : documents.filter(({ etag }) => etag >= fromEtag);
}
