import { areDependent } from './dependence.js';
import { lastActor, plainestMove, RunFailed, type Footprint, type Move, type Step, type Strategy } from './schedule.js';

export interface SystematicOptions {
  /**
   * `'sleep'` never finishes two runs that differ only in independent steps. `'races'` also starts only those that
   * reverse a race seen in an earlier run, which is sound as long as no step can take another move away.
   */
  reduction: 'none' | 'sleep' | 'races';
  writeOrderMatters?: boolean;
  /** A limit on the sum of `cost` over a schedule. */
  bound?: { limit: number; cost: (move: Move, moves: readonly Move[], steps: readonly Step[]) => number };
}

/** A point of choice on the current path. */
interface Frame {
  readonly moves: readonly Omit<Move, 'perform'>[];
  chosen: string;
  /** The moves to try from here, tried or not. */
  readonly wanted: Set<string>;
  /** Moves after which everything has been tried, here or at an earlier point with only independent steps since. */
  readonly covered: Map<string, Footprint>;
  /** The cost of the path to here, and of each move from here. */
  readonly spent: number;
  readonly costs: ReadonlyMap<string, number>;
  /** The earlier steps that the chosen one has to follow, as a set of bits. */
  follows?: bigint;
}

/** Taking the turn from an actor that could have gone on. */
export function preemptionCost(move: Move, moves: readonly Move[], steps: readonly Step[]): number {
  const actor = lastActor(steps);
  return actor !== undefined && move.actor !== actor && moves.some((other) => other.actor === actor) ? 1 : 0;
}

/** A depth-first search that reruns the program from the start for each schedule. */
export class SystematicSearch implements Strategy {
  /** Whether the bound has kept any move from being tried. */
  wasBounded = false;
  /** Whether requests name other ids from run to run, which makes earlier runs' footprints useless. */
  idsVary = false;
  private readonly frames: Frame[] = [];

  constructor(private readonly options: SystematicOptions) {}

  choose(moves: readonly Move[], steps: readonly Step[]): Move | null {
    const known = this.frames[steps.length];
    if (known) this.compare(known.moves, moves, steps);
    const frame = known ?? this.extend(moves, steps);
    return moves.find(({ id }) => id === frame?.chosen) ?? null;
  }

  ended(steps: readonly Step[]): void {
    this.compare(this.frames[steps.length]?.moves ?? [], [], steps);
  }

  /** Moves on to the next schedule after a run. False if there is none. */
  advance(steps: readonly Step[]): boolean {
    if (this.options.reduction === 'races') this.frames.forEach((frame, depth) => this.findRaces(frame, depth, steps));
    for (let frame = this.frames.at(-1); frame; this.frames.pop(), frame = this.frames.at(-1)) {
      const { move, actors, accesses, affectsAll } = steps[this.frames.length - 1] as Step;
      const { covered, wanted } = frame;
      covered.set(frame.chosen, { move, actors, accesses, affectsAll });
      const next = [...wanted].find((id) => !covered.has(id));
      if (next === undefined) continue;
      frame.chosen = next;
      frame.follows = undefined;
      return true;
    }
    return false;
  }

  private extend(moves: readonly Move[], steps: readonly Step[]): Frame | undefined {
    const { reduction, bound } = this.options;
    const [parent, last] = [this.frames.at(-1), steps.at(-1)];
    const inherited = parent && last && reduction !== 'none' ? [...parent.covered] : [];
    const covered = new Map(inherited.filter(([, footprint]) => last && !this.dependent(footprint, last)));

    const spent = parent ? parent.spent + (parent.costs.get(parent.chosen) ?? 0) : 0;
    const costs = new Map(bound ? moves.map((move) => [move.id, bound.cost(move, moves, steps)]) : []);
    const affordable = moves.filter(({ id }) => spent + (costs.get(id) ?? 0) <= (bound?.limit ?? 0));
    this.wasBounded ||= affordable.length < moves.length;

    const open = affordable.filter(({ id }) => !covered.has(id));
    const first = plainestMove(open, steps);
    if (!first) return undefined;
    const wanted = new Set(reduction === 'races' ? [first.id] : open.map(({ id }) => id));
    const frame = { moves: moves.map(({ perform, ...move }) => move), chosen: first.id, wanted, covered, spent, costs };
    this.frames.push(frame);
    return frame;
  }

  /** For each earlier step that this one directly depends on, plans a run in which they happen the other way round. */
  private findRaces(frame: Frame, depth: number, steps: readonly Step[]): void {
    if (frame.follows !== undefined) return;
    const step = steps[depth] as Step;
    const enabler = this.frames.findLastIndex(
      ({ moves }, i) => i < depth && !moves.some(({ id }) => id === frame.chosen),
    );
    const races: number[] = [];
    let follows = 0n;
    for (let earlier = depth - 1; earlier >= 0; earlier--) {
      if (follows & bit(earlier) || (earlier !== enabler && !this.dependent(steps[earlier] as Step, step))) continue;
      follows |= bit(earlier) | (this.frames[earlier]?.follows ?? 0n);
      if (earlier !== enabler && step.move.kind === 'request') races.push(earlier);
    }
    frame.follows = follows;
    for (const earlier of races) this.reverse(earlier, depth);
  }

  private reverse(earlier: number, later: number): void {
    const start = this.frames[earlier] as Frame;
    // Of the steps that need not follow `earlier`, these are the ones that could come first.
    const openers: string[] = [];
    let passed = 0n;
    for (let depth = earlier + 1; depth <= later; depth++) {
      const { chosen, follows = 0n } = this.frames[depth] as Frame;
      if (depth < later && follows & bit(earlier)) continue;
      if (!(follows & passed)) openers.push(chosen);
      passed |= bit(depth);
    }
    if (openers.some((id) => start.wanted.has(id) || start.covered.has(id))) return;
    const opener = openers.find((id) => start.moves.some((move) => move.id === id));
    for (const id of opener === undefined ? start.moves.map((move) => move.id) : [opener]) start.wanted.add(id);
  }

  private dependent(left: Footprint, right: Footprint): boolean {
    return areDependent(left, right, this.options.writeOrderMatters ?? false);
  }

  private compare(before: Frame['moves'], now: readonly Move[], steps: readonly Step[]): void {
    const isSame =
      before.length === now.length && before.every(({ id, line }, i) => id === now[i]?.id && line === now[i].line);
    if (isSame) {
      this.idsVary ||= before.some(({ ids }, i) => ids !== now[i]?.ids);
      return;
    }
    const show = (moves: Frame['moves']): string =>
      moves.flatMap(({ actor, line, fault }) => (line && !fault ? `${actor}: ${line}` : [])).join(', ') || 'nothing';
    throw new RunFailed({
      kind: 'nondeterminism',
      headline:
        `The program is not deterministic: after the same ${steps.length} steps it sent other requests.\n` +
        `Before: ${show(before)}\nNow:    ${show(now)}\n` +
        'Look for Math.random, the system clock, or state that lasts from one schedule to the next.',
    });
  }
}

function bit(place: number): bigint {
  return 1n << BigInt(place);
}
