import { runSchedule, type RunResult, type Search } from './run.js';
import { countFaults, countSwitches, lastActor, type Move, type Step, type Strategy } from './schedule.js';
import { nearestOrder } from './strategies.js';
import { SystematicSearch } from './systematic.js';

/** Shrinking stops after about this many steps in all, so that reporting a failure stays quick. */
const STEP_BUDGET = 15_000;

export interface Shrunk {
  result: RunResult;
  /** False if the budget ran out before a schedule with fewer switches was ruled out. */
  isFewest: boolean;
}

/** Finds a schedule that fails in the same way with no needless fault, and with the fewest switches between actors. */
export async function shrink(search: Search, failed: RunResult): Promise<Shrunk> {
  const shrinker = new Shrinker(search, failed);
  while (await shrinker.tryNeighbours());
  const isFewest = await shrinker.tryAllWithFewerSwitches();
  while (await shrinker.tryNeighbours());
  return { result: shrinker.best, isFewest };
}

class Shrinker {
  private stepsLeft = STEP_BUDGET;

  constructor(
    private readonly search: Search,
    public best: RunResult,
  ) {}

  /** Quick gains, which also work where there are too many schedules to try them all. */
  async tryNeighbours(): Promise<boolean> {
    for (const ids of neighbours(this.best.steps)) {
      if (this.stepsLeft <= 0) return false;
      if (this.keepIfBetter(await this.run(nearestOrder(ids)))) return true;
    }
    return false;
  }

  async tryAllWithFewerSwitches(): Promise<boolean> {
    const senders = this.best.steps.flatMap(({ move }) => (move.kind === 'request' ? move.actor : []));
    const fewestPossible = new Set(senders).size - 1;
    for (let limit = Math.max(0, fewestPossible); limit < countSwitches(this.best.steps); limit++) {
      const strategy = new SystematicSearch({ reduction: 'none', bound: { limit, cost: switchCost } });
      for (let more = true; more;) {
        if (this.stepsLeft <= 0) return false;
        const result = await this.run(strategy);
        if (result.failure?.kind === 'nondeterminism') return false;
        if (this.keepIfBetter(result) && countSwitches(result.steps) <= limit) return true;
        more = strategy.advance(result.steps);
      }
    }
    return true;
  }

  private async run(strategy: Strategy): Promise<RunResult> {
    const scenario = { ...this.search.scenario, maxFaults: countFaults(this.best.steps) };
    const result = await runSchedule({ ...this.search, scenario }, strategy);
    // A deadlock costs real time.
    this.stepsLeft -= result.failure?.kind === 'deadlock' ? STEP_BUDGET / 2 : result.steps.length + 1;
    return result;
  }

  private keepIfBetter(result: RunResult): boolean {
    const isBetter = result.failure?.kind === 'race' && isSimpler(result.steps, this.best.steps);
    if (isBetter && sourceOf(result) === sourceOf(this.best)) this.best = result;
    return this.best === result;
  }
}

/** Whether the check failed or an actor did. */
function sourceOf({ actors, failure }: RunResult): 'actor' | 'check' {
  return actors.some(({ result }) => result?.status === 'rejected' && result.reason === failure?.cause)
    ? 'actor'
    : 'check';
}

function isSimpler(steps: readonly Step[], than: readonly Step[]): boolean {
  const measures = [countFaults, countSwitches, (schedule: readonly Step[]) => schedule.length];
  return (measures.map((measure) => measure(steps) - measure(than)).find((gap) => gap !== 0) ?? 0) < 0;
}

function switchCost(move: Move, _moves: readonly Move[], steps: readonly Step[]): number {
  const actor = lastActor(steps);
  return move.kind === 'request' && actor !== undefined && move.actor !== actor ? 1 : 0;
}

/** The schedule without one fault or delivery, or with two turns of one actor joined. */
function* neighbours(steps: readonly Step[]): Generator<string[]> {
  const ids = steps.map(({ move }) => move.id);
  for (const [place, { move }] of steps.entries()) {
    if (move.kind === 'request' && move.fault) yield ids.with(place, move.id.replace(/!.*/, ''));
    else if (move.fault || move.kind === 'deliver') yield ids.toSpliced(place, 1);
  }

  const turns: { actor: string | undefined; ids: string[] }[] = [];
  for (const { move } of steps) {
    const actor = move.kind === 'request' ? move.actor : undefined;
    if (turns.length === 0 || turns.at(-1)?.actor !== actor) turns.push({ actor, ids: [] });
    turns.at(-1)?.ids.push(move.id);
  }
  for (const [first, turn] of turns.entries()) {
    const second = turns.findIndex(({ actor }, place) => place > first && actor === turn.actor);
    const next = turns[second];
    if (!next || turn.actor === undefined) continue;
    yield turns
      .toSpliced(second, 1)
      .toSpliced(first + 1, 0, next)
      .flatMap((one) => one.ids);
    yield turns
      .toSpliced(second, 0, turn)
      .toSpliced(first, 1)
      .flatMap((one) => one.ids);
  }
}
