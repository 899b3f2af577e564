import type { Cluster } from '../engine/cluster.js';
import type { Site } from '../engine/database.js';
import { ErrorType, ServerError } from '../engine/errors.js';
import { errorAnswer, toServerError } from './answers.js';
import { batchRoutes } from './batch.js';
import { changesRoutes } from './changes.js';
import { compareExchangeRoutes } from './compare-exchange.js';
import { databaseRoutes } from './databases.js';
import { expirationRoutes } from './expiration.js';
import { idRoutes } from './ids.js';
import { multiGetRoutes } from './multi-get.js';
import { indexRoutes } from './indexes.js';
import { operationRoutes } from './operations.js';
import { Parameters, parseInteger, percentDecode } from './parameters.js';
import { patchRoutes } from './patch.js';
import { queryRoutes } from './queries.js';
import { readDocumentRoutes } from './read-documents.js';
import {
  isPause,
  quotedHeader,
  waitUntil,
  type DatabaseContext,
  type NodeRequest,
  type Outcome,
  type Routes,
  type ServerContext,
} from './route.js';
import { statisticsRoutes } from './statistics.js';
import { CLUSTER_TOPOLOGY_ETAG, SERVER_VERSION, topologyRoutes } from './topology.js';
import { writeDocumentRoutes } from './write-documents.js';

const SERVER_ROUTES: Routes<ServerContext> = { ...topologyRoutes, ...databaseRoutes };

const DATABASE_ROUTES: Routes<DatabaseContext> = {
  ...readDocumentRoutes,
  ...writeDocumentRoutes,
  ...batchRoutes,
  ...compareExchangeRoutes,
  ...idRoutes,
  ...statisticsRoutes,
  ...operationRoutes,
  ...queryRoutes,
  ...indexRoutes,
  ...patchRoutes,
  ...expirationRoutes,
  ...changesRoutes,
  ...multiGetRoutes(({ cluster }, entry) => route(cluster, entry)),
};

const FOREIGN_INDEX =
  'A request is waiting for a Known-Raft-Index that this server has never given out, and may wait for ever. ' +
  'Its store probably saved to an earlier server at this address. Make a new store, or keep the old data with ' +
  '--state, or keep the old server and reset() it.';

export interface Target {
  /** Null for a server-level route. */
  database: string | null;
  /** In lower case, without the database's part. */
  path: string;
  query: string;
}

export function parseTarget(target: string): Target {
  const mark = target.indexOf('?');
  const [fullPath, query] = mark < 0 ? [target, ''] : [target.slice(0, mark), target.slice(mark + 1)];
  const [, database, path = fullPath] = /^\/databases\/([^/]+)(\/.*)$/i.exec(fullPath) ?? [];
  return { database: database === undefined ? null : percentDecode(database), path: path.toLowerCase(), query };
}

/** Serves one request. Whatever goes wrong comes back as RavenDB's error reply. */
export function route(cluster: Cluster, request: NodeRequest): Outcome {
  const headers: Record<string, string> = {};
  return settle(request, headers, () => {
    const { database, path, query } = parseTarget(request.target);
    const parameters = new Parameters(query);
    cluster.environment.journal.touch('read', 'settings', database ?? '');
    if (database === null) {
      const handler = findHandler(SERVER_ROUTES, request, path, headers);
      if (isOutdated(request, 'cluster-topology-etag', CLUSTER_TOPOLOGY_ETAG)) headers['refresh-topology'] = 'true';
      return handler({ cluster, request, parameters });
    }

    const handler = findHandler(DATABASE_ROUTES, request, path, headers);
    const site = findSite(cluster, database, request.node);
    addDatabaseHeaders(site, request, headers);
    const knownIndex = parseInteger(request.headers['known-raft-index']) ?? 0;
    const outcome = waitUntil(
      () => cluster.raft.hasReached(knownIndex) && !hasMissed(site, knownIndex),
      Infinity,
      () => handler({ cluster, request, parameters, site }),
    );
    return cluster.raft.hasReached(knownIndex) ? outcome : { ...outcome, warning: FOREIGN_INDEX };
  });
}

/** Turns errors into answers and adds the common headers, however often the work pauses first. */
function settle(request: NodeRequest, headers: Record<string, string>, work: () => Outcome): Outcome {
  let outcome: Outcome;
  try {
    outcome = work();
  } catch (thrown) {
    outcome = errorAnswer(request.target, toServerError(thrown));
  }
  if (isPause(outcome)) {
    const { resume } = outcome;
    return { ...outcome, resume: (timedOut) => settle(request, headers, () => resume(timedOut)) };
  }
  Object.assign(outcome.headers, headers);
  if (request.method === 'HEAD') outcome.body = '';
  return outcome;
}

function findHandler<Context>(
  routes: Routes<Context>,
  { method, target }: NodeRequest,
  path: string,
  headers: Record<string, string>,
): (context: Context) => Outcome {
  const handler = routes[`${method} ${path}`];
  if (!handler) {
    throw new ServerError(
      ErrorType.RouteNotFound,
      `There is no handler for path: ${method} ${target}. ` +
        'If RavenDB has this route, the ravenkit reference server does not model it.',
    );
  }
  headers['raven-server-version'] = SERVER_VERSION;
  return handler;
}

function findSite(cluster: Cluster, name: string, node: string): Site {
  const database = cluster.find(name);
  if (!database) {
    throw new ServerError(ErrorType.DatabaseDoesNotExist, `Database '${name}' does not exist. Create it first.`);
  }
  const site = database.sites.get(node);
  if (site) return site;
  const members = [...database.sites.keys()].join(', ');
  throw new ServerError(ErrorType.DatabaseNotRelevant, `Database '${name}' is not on node ${node}. Ask ${members}.`);
}

function hasMissed({ lag }: Site, raftIndex: number): boolean {
  return lag !== null && lag.raftIndex < raftIndex;
}

function addDatabaseHeaders({ database }: Site, request: NodeRequest, headers: Record<string, string>): void {
  headers['database-cluster-tx-id'] = database.ids.transactions;
  if (isOutdated(request, 'topology-etag', database.topologyIndex)) headers['refresh-topology'] = 'true';
  // There is never a client configuration, and the etag for none is 0.
  if (parseInteger(quotedHeader(request, 'client-configuration-etag')))
    headers['refresh-client-configuration'] = 'true';
}

function isOutdated(request: NodeRequest, header: string, current: number): boolean {
  return (parseInteger(quotedHeader(request, header)) ?? current) < current;
}
