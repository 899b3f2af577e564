import type { Divergence } from '../engine/journal.js';
import { resolveOptions } from '../server/options.js';
import { ReferenceServer } from '../server/reference-server.js';
import { Actor, DATABASE } from './actor.js';
import { LockCycles } from './lock-cycles.js';
import { availableMoves, nodeChoices, type Pruning } from './moves.js';
import type { Scenario } from './options.js';
import type { SetupContext } from './program.js';
import { Quiescence, type Blocking } from './quiescence.js';
import { countFaults, plainestMove, RunFailed, type Failure, type Move, type Step, type Strategy } from './schedule.js';
import { StepRecorder } from './step-recorder.js';
import type { StrayRequests } from './stray-requests.js';
import { findMistake, judge } from './verdict.js';

/** Sleeps and topology requests are not steps, so a loop of them needs a limit of its own. */
const ACTIVITY_PER_STEP = 10;

/** What the runs of one search share. */
export interface Search extends Pruning {
  readonly scenario: Scenario;
  readonly startTime: number;
  readonly blocking: Blocking;
  readonly strays: StrayRequests;
  readonly onDivergence: (divergence: Divergence) => void;
}

export interface RunResult {
  steps: readonly Step[];
  actors: readonly Pick<Actor, 'name' | 'result'>[];
  failure: Failure | null;
  /** False if the strategy lost interest part way. */
  counted: boolean;
  sawWriteOrder: boolean;
  /** The search's `spareNodes`, or more if an actor went further. */
  spareNodes: number;
}

/** Runs the program once, on a fresh server, in the order that the strategy chooses. */
export async function runSchedule(search: Search, strategy: Strategy): Promise<RunResult> {
  const { scenario, startTime, onDivergence } = search;
  const { nodes, rules } = scenario;
  const server = new ReferenceServer(resolveOptions({ databases: [DATABASE], nodes, rules, onDivergence }), startTime);
  const store = server.createStore();
  const context = { store, server, fetch: server.fetch, urls: [...server.urls], database: DATABASE };
  await scenario.setup?.(context);
  const result = await new Run(search, strategy, server).complete(context);
  search.strays.refuse();
  return result;
}

class Run {
  private readonly scenario: Scenario;
  private readonly quiescence: Quiescence;
  private readonly actors: readonly Actor[];
  private readonly recorder: StepRecorder;
  private readonly lockCycles = new LockCycles();
  private counted = true;

  constructor(
    private readonly search: Search,
    private readonly strategy: Strategy,
    private readonly server: ReferenceServer,
  ) {
    const { scenario, blocking } = search;
    this.scenario = scenario;
    this.quiescence = new Quiescence(scenario.stallTimeoutMs, blocking);
    const limit = scenario.maxSteps * ACTIVITY_PER_STEP;
    this.actors = Object.keys(scenario.actors).map(
      (name) => new Actor(name, server, limit, this.quiescence.noteActivity),
    );
    this.recorder = new StepRecorder(server, this.actors);
  }

  async complete(context: SetupContext): Promise<RunResult> {
    const { actors, recorder } = this;
    let failure: Failure | null = null;
    const { strays } = this.search;
    const stopWatching = strays.watch(this.server);
    try {
      await this.interleave();
      for (const actor of actors) actor.dismiss((request) => strays.noteLate(actor.name, request));
    } catch (error) {
      if (!(error instanceof RunFailed)) throw error;
      ({ failure } = error);
    }
    stopWatching();
    // An actor that crashed explains whatever the others did next.
    if (failure?.kind !== 'nondeterminism') failure = findMistake(actors) ?? failure;
    if (!failure && this.counted) {
      this.settleCluster();
      failure = await judge(this.scenario, context, actors, countFaults(recorder.steps) > 0);
    }
    const { steps, sawWriteOrder } = recorder;
    const spareNodes = Math.max(this.search.spareNodes, ...actors.map(({ furthestRank }) => furthestRank));
    return { steps, actors, failure, counted: this.counted, sawWriteOrder, spareNodes };
  }

  private async interleave(): Promise<void> {
    const { server, actors, scenario, recorder, quiescence } = this;
    const quiet = (): Promise<void> => quiescence.reach(actors);
    server.time.skipsAhead = false;
    server.holdReplication();
    if (scenario.faults.includes('stale-index')) server.holdIndexes();
    for (const actor of scenario.nodes > 1 ? actors : []) {
      await recorder.take(this.choose(nodeChoices(server, actor)), () => Promise.resolve());
    }
    for (const actor of actors) actor.start((context) => scenario.actors[actor.name]?.(context));
    await quiet();

    for (;;) {
      const mayFail = countFaults(recorder.steps) < scenario.maxFaults;
      const moves = availableMoves(server, actors, mayFail ? scenario.faults : [], this.search);
      this.checkLength(moves);
      if (moves.length > 0) {
        await recorder.take(this.choose(moves), quiet);
        const items = server.cluster.find(DATABASE)?.items;
        if (items) this.lockCycles.review(items, actors, recorder.steps);
      } else if (actors.every(({ result }) => result)) {
        break;
      } else {
        await this.awaitSlowActor();
      }
    }
    if (this.counted) this.strategy.ended?.(recorder.steps);
  }

  /** A run that is of no more interest still goes on to its end, so that actors can clean up after themselves. */
  private choose(moves: readonly Move[]): Move {
    const { steps } = this.recorder;
    const chosen = this.counted ? this.strategy.choose(moves, steps) : null;
    this.counted = chosen !== null;
    return chosen ?? (plainestMove(moves, steps) as Move);
  }

  private checkLength(moves: readonly Move[]): void {
    const { maxSteps } = this.scenario;
    const isTooLong = moves.length > 0 && this.recorder.steps.length >= maxSteps;
    if (!isTooLong && !this.actors.some(({ isRunaway }) => isRunaway)) return;
    const { name } = this.actors.reduce((busiest, actor) => (actor.activity > busiest.activity ? actor : busiest));
    const headline =
      `${name} was still going after ${this.recorder.steps.length} steps. A loop that retries or polls needs a limit, ` +
      'as the other actors may not get a turn. If the program really is this long, raise maxSteps.';
    throw new RunFailed({ kind: 'endless', headline });
  }

  private async awaitSlowActor(): Promise<void> {
    const { actors, quiescence, scenario } = this;
    const waiting = actors.flatMap(({ name, result }) => (result ? [] : name));
    if (!(await quiescence.activityWithin(scenario.stallTimeoutMs))) {
      const headline =
        `Deadlock: ${waiting.join(' and ')} never ended, and no request is left to serve. Look for a promise that ` +
        'nobody resolves, or a faked timer. If an actor is only slow, raise stallTimeoutMs.';
      throw new RunFailed({ kind: 'deadlock', headline });
    }
    quiescence.noteLateWake();
    await quiescence.reach(actors);
  }

  private settleCluster(): void {
    const { server } = this;
    for (const node of server.cluster.tags) server.startNode(node);
    server.heal();
    server.releaseIndexes();
    server.releaseReplication();
    server.time.skipsAhead = true;
  }
}
