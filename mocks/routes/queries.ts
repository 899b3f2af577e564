import type { JsonObject } from '../../src/wire/json.js';
import { parseTimeSpan } from '../../src/wire/time-span.js';
import { ErrorType, notModelled, ServerError } from '../engine/errors.js';
import { hashText } from '../engine/random.js';
import { deleteDocument } from '../engine/single-node.js';
import { invalidQuery } from '../rql/errors.js';
import { refuseDefinedIndex } from '../rql/index-definitions.js';
import { indexName } from '../rql/index-name.js';
import { isStale, matchingDocuments, noteIndexUse } from '../rql/matching.js';
import { parseQuery } from '../rql/parse-query.js';
import { runQuery } from '../rql/run-query.js';
import type { Query } from '../rql/syntax.js';
import { empty, jsonText } from './answers.js';
import { Members, readJsonBody } from './body.js';
import { completedOperation, faultedOperation } from './operations.js';
import { parseInteger } from './parameters.js';
import { includesJson, itemIncludesMember } from './results.js';
import { quotedHeader, waitUntil, type Answer, type DatabaseContext, type Outcome, type Routes } from './route.js';

const DEFAULT_WAIT_MS = 15_000;
const INDEX_DOES_NOT_EXIST = 'Raven.Client.Exceptions.Documents.Indexes.IndexDoesNotExistException';

export const queryRoutes: Routes<DatabaseContext> = {
  'POST /queries': (context) => read(context, Members.ofBody(context.request)),

  'GET /queries': (context) => read(context, new Members(bodyFromUrl(context), 'the query string')),

  'DELETE /queries': (context) => {
    const { site, parameters, request } = context;
    const body = Members.ofBody(request);
    const query = queryOf(context, body);
    if (query.groupBy.length > 0 || query.select.length > 0) {
      throw invalidQuery("Only documents can be deleted by query. Remove 'group by' and 'select'.");
    }
    if (query.index !== null) {
      return faultedOperation(context, INDEX_DOES_NOT_EXIST, `There is no index '${query.index}'. Check its name.`);
    }
    const allowStale = parameters.boolean('allowStale') ?? false;
    const details = parameters.boolean('details') ?? false;
    const staleTimeout = parameters.parsed('staleTimeout', 'a time span or milliseconds', parseDuration);
    return whenFresh(context, query, (allowStale ? null : staleTimeout) ?? waitOf(body), () => {
      if (allowStale || !isStale(site, query)) return remove(context, query, details);
      const message = 'Cannot perform bulk operation. Index is stale. Let it catch up, or set allowStale.';
      return faultedOperation(context, ErrorType.InvalidOperation, message);
    });
  },

  'PATCH /queries': () => {
    throw notModelled('patching by query (PatchByQueryOperation)');
  },
};

function bodyFromUrl({ parameters, request }: DatabaseContext): JsonObject {
  const values = parameters.text('parameters');
  return {
    Query: parameters.requiredText('query'),
    QueryParameters: values === undefined ? null : readJsonBody({ ...request, body: values }),
    WaitForNonStaleResults: parameters.boolean('waitForNonStaleResults') ?? null,
    WaitForNonStaleResultsTimeout: parameters.text('waitForNonStaleResultsTimeout') ?? null,
  };
}

function queryOf({ site, parameters }: DatabaseContext, body: Members): Query {
  const query = parseQuery(body.text('Query') ?? body.missing('Query'), body.object('QueryParameters') ?? {});
  refuseDefinedIndex(site, query);
  const behavior = body.text('ProjectionBehavior');
  if (behavior && !['Default', 'FromDocument'].includes(behavior)) {
    throw invalidQuery(notModelled(`the projection behavior '${behavior}'`).message);
  }
  // Older clients page outside the query's text.
  const { start, pageSize } = parameters.page();
  const skip = query.skip || Math.max(0, body.integer('Start') ?? start);
  return { ...query, skip, take: Math.min(query.take, Math.max(0, body.integer('PageSize') ?? pageSize)) };
}

/** The official Node client sends milliseconds where the others send a time span. */
function parseDuration(text: string): number | null {
  const milliseconds = parseInteger(text) ?? parseTimeSpan(text);
  return milliseconds !== null && milliseconds >= 0 ? milliseconds : null;
}

/** How long the query is willing to wait for a stale index. */
function waitOf(body: Members): number {
  if (!body.boolean('WaitForNonStaleResults')) return 0;
  const name = 'WaitForNonStaleResultsTimeout';
  const given = typeof body.source[name] === 'string' ? body.text(name) : body.integer(name);
  const milliseconds = parseDuration(String(given ?? DEFAULT_WAIT_MS));
  if (milliseconds !== null) return milliseconds;
  throw new ServerError(ErrorType.InvalidData, `'${name}' must be a time span or milliseconds, but was '${given}'.`);
}

/** Goes on when the index has caught up or the time is over, whichever comes first. */
function whenFresh({ site }: DatabaseContext, query: Query, waitMs: number, resume: () => Answer): Outcome {
  const isReady = (): boolean => waitMs === 0 || !isStale(site, query);
  // A step that only waits or fails still depends on what made the index stale.
  if (isStale(site, query)) noteIndexUse(site, query.collection);
  return waitUntil(isReady, waitMs, resume);
}

function read(context: DatabaseContext, body: Members): Outcome {
  context.parameters.refuse(['debug']);
  const query = queryOf(context, body);
  if (query.index !== null) return empty(404);
  return whenFresh(context, query, waitOf(body), () => answer(context, query));
}

function answer({ site, parameters, request }: DatabaseContext, query: Query): Answer {
  const { rows, total, skipped, documents, items } = runQuery(site, query, parameters.boolean('metadataOnly') ?? false);
  const paths = query.includes.documents;
  const capped = query.take === Infinity ? '' : `"CappedMaxResults":${Math.min(query.take, total)},`;
  const content =
    `"TotalResults":${total},${capped}"SkippedResults":${skipped},"DurationInMs":0,` +
    `"IncludedPaths":${JSON.stringify(paths.length > 0 ? paths : null)},"IndexName":${JSON.stringify(indexName(query))},` +
    `"Results":[${rows.join(',')}],"Includes":${includesJson(documents)}${itemIncludesMember(site, items, false)},` +
    `"IsStale":${isStale(site, query)}`;

  // A hash of the reply depends on nothing that the journal has not recorded.
  const [low, high] = hashText(content);
  const etag = String(BigInt.asIntN(64, (BigInt(high) << 32n) | BigInt(low)));
  if (quotedHeader(request, 'if-none-match') === etag) return empty(304);

  const now = `"${new Date(site.environment.clock.now()).toISOString().slice(0, -1)}0000"`;
  const reply = jsonText(
    `{${content},"IndexTimestamp":${now},"LastQueryTime":${now},"ResultEtag":${etag},"NodeTag":"${site.replica.tag}"}`,
  );
  reply.headers.etag = etag;
  return reply;
}

/** These are single-node deletes, which leave atomic guards behind. */
function remove(context: DatabaseContext, query: Query, details: boolean): Answer {
  const { site } = context;
  const { skip, take } = query;
  const isPaged = take > 0 && (skip > 0 || take < Infinity);
  const ids = matchingDocuments(site, query, isPaged)
    .slice(skip, skip + take)
    .map(({ id }) => id);
  for (const id of ids) deleteDocument(site, id, null);
  return completedOperation(context, { Total: ids.length, Details: details ? ids.map((Id) => ({ Id })) : [] });
}
