import { hasRealTimers, later } from '../server/real-time.js';
import type { Actor } from './actor.js';

/** Fetch bodies and the official client's streams cross several turns of the event loop. */
const QUIET_TURNS_WITH_FETCH = 4;
/** Stands in for a timeout when timers are faked. */
const STALL_TURNS = 200;
const FIRST_SHORT_STALL_MS = 5;
const STALL_GROWTH = 4;

/** What a search has learnt of actors that wait on each other in memory. */
export class Blocking {
  readonly actors = new Set<string>();
  /** How long one of them may be silent before it counts as blocked again. */
  patienceMs = FIRST_SHORT_STALL_MS;
  /** Set once an actor has proved to be only slow, after the others had gone on without it. */
  missedOrders = false;
}

function nextTurn(): Promise<void> {
  return new Promise((resolve) => later(0, resolve));
}

/** Waits until no actor will do anything more unless a step is taken. */
export class Quiescence {
  /** Actors that went silent without waiting for the server, with their activity at the time. */
  private readonly stalled = new Map<Actor, number>();
  private activity = 0;
  private wasHasty = false;
  private wake: (() => void) | null = null;

  constructor(
    private readonly stallTimeoutMs: number,
    private readonly blocking: Blocking,
  ) {}

  readonly noteActivity = (): void => {
    this.activity++;
    this.wake?.();
  };

  async reach(actors: readonly Actor[]): Promise<void> {
    for (;;) {
      await this.quietTurns(actors);
      for (const [actor, activity] of this.stalled) {
        if (actor.activity === activity && !actor.result) continue;
        this.stalled.delete(actor);
        this.blocking.actors.add(actor.name);
      }
      const silent = actors.filter((actor) => !actor.isAccountedFor && !this.stalled.has(actor));
      if (silent.length === 0) return;
      const { actors: known, patienceMs } = this.blocking;
      const isShort = patienceMs < this.stallTimeoutMs && silent.every(({ name }) => known.has(name));
      if (await this.activityWithin(isShort ? patienceMs : this.stallTimeoutMs)) continue;
      this.wasHasty ||= isShort;
      for (const actor of silent) this.stalled.set(actor, actor.activity);
      return;
    }
  }

  /**
   * Call when a silent actor went on although no step was taken. It was slow and not blocked, so the run may have
   * missed orders. More patience mends that, unless the actor has already had all that it may have.
   */
  noteLateWake(): void {
    if (this.wasHasty) this.blocking.patienceMs *= STALL_GROWTH;
    else this.blocking.missedOrders = true;
  }

  /** Whether any actor is heard from in this much real time. */
  async activityWithin(milliseconds: number): Promise<boolean> {
    const before = this.activity;
    if (hasRealTimers()) {
      await new Promise<void>((resolve) => {
        const cancel = later(milliseconds, resolve);
        this.wake = () => {
          cancel();
          resolve();
        };
      });
      this.wake = null;
    } else {
      for (let turn = 0; turn < STALL_TURNS && this.activity === before; turn++) await nextTurn();
    }
    return this.activity !== before;
  }

  private async quietTurns(actors: readonly Actor[]): Promise<void> {
    for (let quiet = 0; quiet < (actors.some(({ usesFetch }) => usesFetch) ? QUIET_TURNS_WITH_FETCH : 1);) {
      const before = this.activity;
      await nextTurn();
      quiet = this.activity === before ? quiet + 1 : 0;
    }
  }
}
