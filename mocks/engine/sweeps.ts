export const DEFAULT_SWEEP_PERIOD_MS = 60_000;

/** The times at which a sweep runs: a full period after it was set up, and each period from then on. */
export class SweepSchedule {
  nextAt: number;

  constructor(
    readonly periodMs: number,
    startedAt: number,
  ) {
    this.nextAt = startedAt + periodMs;
  }

  static dueAt(periodMs: number, nextAt: number): SweepSchedule {
    return Object.assign(new SweepSchedule(periodMs, 0), { nextAt });
  }

  /** The time of the latest run that has fallen due, or null. It stands for the earlier ones, as nothing came between. */
  takeDue(now: number): number | null {
    if (now < this.nextAt) return null;
    const latest = now - ((now - this.nextAt) % this.periodMs);
    this.nextAt = latest + this.periodMs;
    return latest;
  }
}
