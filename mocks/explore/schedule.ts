import type { Version } from '../engine/document.js';
import type { Access } from '../engine/journal.js';
import type { Visit } from '../server/dispatcher.js';
import type { Fault } from './options.js';

/** Something that can happen next. */
export interface Move {
  /** The same in every run that reaches this point. Replay tokens are made of these, so their form must not change. */
  readonly id: string;
  /** Choosing an actor's node, serving a request, replicating, or letting time pass. */
  readonly kind: 'prefer' | 'request' | 'deliver' | 'wait';
  readonly actor?: string;
  /** The node that is chosen, asked or delivered to. */
  readonly node?: string;
  /** The node that a delivery comes from. */
  readonly source?: string;
  readonly fault?: Fault;
  /** A request's method and URL, without what differs from run to run in any program. */
  readonly line?: string;
  /** The ids in a request's body. */
  readonly ids?: string;
  readonly perform: () => Visit | void;
}

/** What a step could affect or be affected by. */
export interface Footprint {
  readonly move: Omit<Move, 'perform'>;
  /** The actors that took part or were woken. */
  readonly actors: readonly string[];
  readonly accesses: readonly Access[];
  /** True if it changed what no access shows: the time, the network, or who waits inside the server. */
  readonly affectsAll: boolean;
}

export interface DocumentChange {
  database: string;
  node: string;
  previous: Version | undefined;
  current: Version;
}

/** A move that was made. */
export interface Step extends Footprint {
  /** Absent if the request never reached a node. */
  readonly visit: Visit | undefined;
  /** The documents that a request looked up, as they were afterwards. */
  readonly seen: ReadonlyMap<string, Version | undefined>;
  readonly changes: readonly DocumentChange[];
  readonly elapsedMs: number;
}

export interface Failure {
  kind: 'race' | 'deadlock' | 'endless' | 'nondeterminism';
  headline: string;
  cause?: unknown;
}

/** Ends a run from wherever the failure is noticed. */
export class RunFailed extends Error {
  constructor(readonly failure: Failure) {
    super(failure.headline);
  }
}

/** Decides the order of one run. */
export interface Strategy {
  /** Null if no move is worth trying: the run is then wound up without being checked or counted. */
  choose(moves: readonly Move[], steps: readonly Step[]): Move | null;
  /** Told when the actors have ended, to object if it expected more. */
  ended?(steps: readonly Step[]): void;
}

export function lastActor(steps: readonly Footprint[]): string | undefined {
  return steps.findLast(({ move }) => move.kind === 'request')?.move.actor;
}

/** The move that disturbs least: no fault, and the same actor as before if it can go on. */
export function plainestMove(moves: readonly Move[], steps: readonly Step[]): Move | undefined {
  const actor = lastActor(steps);
  const sound = moves.filter(({ fault }) => !fault);
  return sound.find((move) => move.kind === 'request' && move.actor === actor) ?? sound[0] ?? moves[0];
}

/** How often one actor's request is followed by another's. */
export function countSwitches(steps: readonly Footprint[]): number {
  const actors = steps.filter(({ move }) => move.kind === 'request').map(({ move }) => move.actor);
  return actors.filter((actor, place) => place > 0 && actor !== actors[place - 1]).length;
}

export function countFaults(steps: readonly Footprint[]): number {
  return steps.filter(({ move }) => move.fault).length;
}
