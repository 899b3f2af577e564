import type { Version } from '../engine/document.js';
import type { Access } from '../engine/journal.js';
import type { Visit } from '../server/dispatcher.js';
import type { ReferenceServer } from '../server/reference-server.js';
import type { Actor } from './actor.js';
import { queriedSite } from './moves.js';
import type { DocumentChange, Move, Step } from './schedule.js';

function allDocuments(action: Access['action'], node: string | undefined): Access {
  return { action, resource: 'document', database: '', node: node ?? null, key: '', prefix: true, version: null };
}

/** Makes moves, and notes all that follows from each until the actors are quiet again. */
export class StepRecorder {
  readonly steps: Step[] = [];
  /** Whether anything has read documents in the order in which they were written. */
  sawWriteOrder = false;
  private accesses: Access[] = [];
  private changes: DocumentChange[] = [];

  constructor(
    private readonly server: ReferenceServer,
    private readonly actors: readonly Actor[],
  ) {
    server.cluster.environment.journal.observer = (access) => {
      this.accesses.push(access);
      this.sawWriteOrder ||= access.resource === 'writeOrder';
    };
    for (const { replica } of server.cluster.sites()) {
      replica.watchers.add((key, previous) => {
        const current = replica.table.versions.get(key);
        if (current) this.changes.push({ database: replica.database, node: replica.tag, previous, current });
      });
    }
  }

  async take({ perform, ...move }: Move, quiescence: () => Promise<void>): Promise<void> {
    const { server, actors } = this;
    const stateOf = ({ activity, result }: Actor): number => activity + (result ? 1 : 0);
    const [statesBefore, timeBefore] = [actors.map(stateOf), server.time.now()];
    const anyPaused = (): boolean => actors.some(({ paused }) => paused > 0);
    const wasPaused = anyPaused();
    const [accesses, changes] = [(this.accesses = []), (this.changes = [])];

    const visit = perform() ?? undefined;
    const pausesItself = visit !== undefined && !visit.answer;
    const seen = this.lookedUp(visit);
    await quiescence();

    [this.accesses, this.changes] = [[], []];
    const involved = actors.filter((actor, i) => actor.name === move.actor || stateOf(actor) !== statesBefore[i]);
    const changesTheWorld = move.kind === 'prefer' || move.kind === 'wait' || move.fault === 'node-down';
    this.steps.push({
      move,
      actors: involved.map(({ name }) => name),
      accesses: [...accesses, ...this.impliedAccesses(move, visit)],
      affectsAll: changesTheWorld || wasPaused || pausesItself,
      visit,
      seen,
      changes,
      elapsedMs: server.time.now() - timeBefore,
    });
  }

  private impliedAccesses({ kind, source, node }: Omit<Move, 'perform'>, visit: Visit | undefined): Access[] {
    if (kind === 'deliver') return [allDocuments('read', source), allDocuments('write', node)];
    if (!visit || !queriedSite(this.server, visit.request)?.indexing.isHeld) return [];
    // While indexes may lag, a query also decides how far they have come for the next one.
    return [allDocuments('read', node), { ...allDocuments('write', node), resource: 'index' }];
  }

  private lookedUp(visit: Visit | undefined): Map<string, Version | undefined> {
    const seen = new Map<string, Version | undefined>();
    for (const { action, resource, prefix, database, node, key } of visit?.accesses ?? []) {
      if (action !== 'read' || resource !== 'document' || prefix) continue;
      const site = this.server.cluster.find(database)?.sites.get(node ?? '');
      seen.set(key, site?.replica.table.versions.get(key));
    }
    return seen;
  }
}
