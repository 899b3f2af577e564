import { later, type Cancel } from './real-time.js';
import { WaitingRoom } from './waiting-room.js';

/** How long after the last write a manual clock keeps to real time, in case the test is about to end a wait. */
const PATIENCE_MS = 100;
const PATIENCE_WHILE_BUSY_MS = 1000;
/** A real clock looks at the time again at least this often while someone waits, as the system's may jump. */
const LONGEST_REAL_WAIT_MS = 1000;

/**
 * The server's time. A manual clock stands still until it is advanced or someone waits on it; then it skips ahead, so
 * that a test neither waits out a back-off or a lease nor hangs on it.
 */
export class Timekeeper {
  readonly waiting = new WaitingRoom(() => this.now());
  /** Turned off by a caller that moves the clock for waiters itself. */
  skipsAhead = true;
  /** The time of a manual clock, or how far a real one has been advanced. */
  private offset = 0;
  private patienceUsed = 0;
  private busyCount = 0;
  private cancelPlan: Cancel | null = null;

  /** @param onTimePassed Runs whatever has fallen due. */
  constructor(
    private readonly mode: 'manual' | 'real',
    startTime: number,
    private readonly onTimePassed: () => void,
  ) {
    this.restart(startTime);
    this.waiting.onChange = () => this.plan();
  }

  now(): number {
    return this.mode === 'real' ? Date.now() + this.offset : this.offset;
  }

  restart(time: number): void {
    this.offset = this.mode === 'real' ? 0 : time;
  }

  advance(milliseconds: number): void {
    this.offset += milliseconds;
    this.onTimePassed();
    this.review(false);
  }

  /** Call after anything that may have ended a wait. */
  review(stateChanged: boolean): void {
    if (stateChanged) this.patienceUsed = 0;
    if (this.waiting.size === 0) return;
    this.waiting.release();
    this.plan();
  }

  busyUntil(finished: Promise<unknown>): void {
    const done = (): void => {
      this.busyCount--;
      this.plan();
    };
    this.busyCount++;
    finished.then(done, done);
  }

  private plan(): void {
    this.cancelPlan?.();
    this.cancelPlan = null;
    const gap = Math.max(0, this.waiting.nextDeadline - this.now());
    if (gap === Infinity || !this.skipsAhead) return;
    if (this.mode === 'real') {
      const timer = setTimeout(() => this.advance(0), Math.min(gap, LONGEST_REAL_WAIT_MS));
      this.cancelPlan = () => clearTimeout(timer);
      return;
    }
    const patience = (this.busyCount > 0 ? PATIENCE_WHILE_BUSY_MS : PATIENCE_MS) - this.patienceUsed;
    const delay = this.waiting.hasPlainSleeper ? 0 : Math.max(0, Math.min(gap, patience));
    this.cancelPlan = later(delay, () => {
      this.patienceUsed += delay;
      this.advance(gap);
    });
  }
}
