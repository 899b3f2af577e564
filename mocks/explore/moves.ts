import type { Cluster } from '../engine/cluster.js';
import type { Site } from '../engine/database.js';
import type { Replica } from '../engine/replica.js';
import type { NodeRequest } from '../routes/route.js';
import { parseTarget } from '../routes/router.js';
import type { Visit } from '../server/dispatcher.js';
import type { ReferenceServer } from '../server/reference-server.js';
import type { Actor, PendingRequest } from './actor.js';
import type { Fault } from './options.js';
import type { Move } from './schedule.js';

const LONG_PAUSE_MS = 3_600_000;
const VOLATILE_PARAMETERS = /[?&](?:raft-request-id|lastRangeAt|queryHash|loadHash)=[^&]*/gi;
const IDS_IN_BODY = /"Ids?":(?:"[^"]*"|\[[^\]]*\])/g;

/** Keeps names from being mistaken for a token's punctuation, or ending the quotes that it is pasted into. */
function tokenName({ name }: Actor): string {
  return name.replace(/[^\w-]/g, (unit) => `%${unit.charCodeAt(0).toString(16)};`);
}

export function nodeChoices(server: ReferenceServer, actor: Actor): Move[] {
  return server.cluster.tags.map((node) => ({
    id: `${tokenName(actor)}@${node}`,
    kind: 'prefer',
    actor: actor.name,
    node,
    perform: () => actor.prefer(node),
  }));
}

/** Which moves a search leaves out because nobody could tell the difference. */
export interface Pruning {
  /** How many nodes past its preferred one an actor is expected to turn to. */
  readonly spareNodes: number;
  /** A token may come from a search that left out other deliveries, so a replay insists on none. */
  readonly isReplay?: boolean;
}

/** All that can happen next. @param faults Those that may still be injected. */
export function availableMoves(
  server: ReferenceServer,
  actors: readonly Actor[],
  faults: readonly Fault[],
  { spareNodes, isReplay }: Pruning,
): Move[] {
  const requests = actors.flatMap((actor) =>
    [...actor.pending].flatMap((pending) => requestMoves(server, actor, pending, faults)),
  );
  const moves = [...requests, ...deliveries(server, actors, spareNodes)];
  if (requests.length > 0 && faults.includes('long-pause')) {
    moves.push({
      id: 'long-pause',
      kind: 'wait',
      fault: 'long-pause',
      perform: () => server.time.advance(LONG_PAUSE_MS),
    });
  }
  const gap = server.time.waiting.nextDeadline - server.time.now();
  const isBusy = (isReplay ? requests : moves).length > 0;
  if (isBusy || gap === Infinity || actors.every(({ result }) => result)) return moves;
  return [...moves, { id: 'wait', kind: 'wait', perform: () => server.time.advance(gap) }];
}

/** Nobody could tell when a node that no actor uses got a write, so that is left until the end. */
function deliveries(server: ReferenceServer, actors: readonly Actor[], spareNodes: number): Move[] {
  const { cluster } = server;
  const active = actors.filter(({ result, pending, paused }) => !result || pending.size + paused > 0);
  const isInUse = ({ tag, database }: Replica): boolean =>
    active.some(
      (actor) =>
        actor.paused > 0 ||
        actor.rankOf(tag) <= Math.max(spareNodes, actor.furthestRank) ||
        sweeper(cluster, database) === tag,
    );
  const owing = cluster.openLinks().filter((link) => isInUse(link.target) && link.owedKeys().length > 0);
  const directions = new Map(
    owing.map(({ source, target }) => [`${source.tag}>${target.tag}`, [source.tag, target.tag]]),
  );
  return [...directions].map(([id, [source, node]]) => ({
    id,
    kind: 'deliver',
    source,
    node,
    perform: () => server.replicate({ from: source, to: node }),
  }));
}

/** The node that deletes a database's expired documents, which it can only do once it has them. */
function sweeper(cluster: Cluster, name: string): string | undefined {
  const database = cluster.find(name);
  return database?.documentSweep ? [...database.sites.keys()].find((tag) => cluster.network.isRunning(tag)) : undefined;
}

function requestMoves(
  server: ReferenceServer,
  actor: Actor,
  pending: PendingRequest,
  faults: readonly Fault[],
): Move[] {
  const { request } = pending;
  const isPossible = (fault: Fault): boolean =>
    fault === 'stale-index' ? !!queriedSite(server, request)?.indexing.isStale() : fault !== 'long-pause';
  const possible = server.cluster.network.isRunning(request.node) ? faults.filter(isPossible) : [];
  const line = `${request.method} ${request.target.replace(VOLATILE_PARAMETERS, '')}`;
  const ids = request.body.match(IDS_IN_BODY)?.join();
  return [undefined, ...possible].map((fault) => ({
    id: `${tokenName(actor)}.${pending.number}${fault ? `!${fault}` : ''}`,
    kind: 'request',
    actor: actor.name,
    node: request.node,
    fault,
    line,
    ids,
    perform: () => serve(server, actor, pending, fault),
  }));
}

export function queriedSite(server: ReferenceServer, { target, node }: NodeRequest): Site | undefined {
  const { database, path } = parseTarget(target);
  if (database === null || (path !== '/queries' && path !== '/multi_get')) return undefined;
  return server.cluster.find(database)?.sites.get(node);
}

function serve(server: ReferenceServer, actor: Actor, pending: PendingRequest, fault?: Fault): Visit | undefined {
  const { request, signal } = pending;
  actor.pending.delete(pending);
  if (fault === 'node-down') server.stopNode(request.node);
  const isRunning = server.cluster.network.isRunning(request.node);
  if (!isRunning || fault === 'lost-request') {
    pending.answer({ failure: isRunning ? 'reset' : 'refused' });
    return undefined;
  }

  const visit = server.dispatcher.admit(request);
  if (fault !== 'stale-index') queriedSite(server, request)?.indexing.catchUp();
  actor.paused++;
  void server.dispatcher.serve(visit, signal).then((reply) => {
    actor.paused--;
    pending.answer(fault === 'lost-response' ? { failure: 'reset' } : reply);
  });
  if (!visit.answer) {
    // An index lags only behind a request that does not wait for it.
    for (const { indexing } of server.cluster.sites()) indexing.catchUp();
    server.time.review(false);
  }
  return visit;
}
