import { hasRealTimers, later } from '../server/real-time.js';
import type { Actor } from './actor.js';

/** Fetch bodies and the official client's streams cross several turns of the event loop. */
const QUIET_TURNS_WITH_FETCH = 4;
/** Stands in for a timeout when timers are faked. */
const STALL_TURNS = 200;
const SHORT_STALL_MS = 5;

function nextTurn(): Promise<void> {
  return new Promise((resolve) => later(0, resolve));
}

/** Waits until no actor will do anything more unless a step is taken. */
export class Quiescence {
  /** Actors that went silent without waiting for the server, with their activity at the time. */
  private readonly stalled = new Map<Actor, number>();
  private activity = 0;
  private wake: (() => void) | null = null;

  /** @param knownToBlock Actors seen to wait on another in memory. It is shared by the runs of one search. */
  constructor(
    private readonly stallTimeoutMs: number,
    private readonly knownToBlock: Set<string>,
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
        this.knownToBlock.add(actor.name);
      }
      const silent = actors.filter((actor) => !actor.isAccountedFor && !this.stalled.has(actor));
      if (silent.length === 0) return;
      const areKnown = silent.every(({ name }) => this.knownToBlock.has(name));
      if (await this.activityWithin(areKnown ? SHORT_STALL_MS : this.stallTimeoutMs)) continue;
      for (const actor of silent) this.stalled.set(actor, actor.activity);
      return;
    }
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
