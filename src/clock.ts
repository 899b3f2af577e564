/** Options of {@link Clock.sleep}. */
export interface SleepOptions {
  /** Ends the sleep by rejecting with the signal's reason. */
  signal?: AbortSignal;
  /**
   * The compare-exchange key that the caller is polling. A simulated clock may wake it early when that key changes.
   * @internal
   */
  pollingKey?: string;
  /** The sleep is a request's time limit. A simulated clock lets it run out only if nothing else can happen. */
  isTimeout?: boolean;
}

/** Where a store takes time and randomness from. A store made by the reference server uses that server's. */
export interface Clock {
  /** Milliseconds since the Unix epoch. */
  now(): number;
  /** A number from 0 up to, but not including, 1. */
  random(): number;
  /** Resolves after `milliseconds` on this clock. */
  sleep(milliseconds: number, options?: SleepOptions): Promise<void>;
  /**
   * Told of work that runs under a lease, so that a simulated clock does not skip ahead while it lasts.
   * @internal
   */
  busyUntil?(finished: Promise<unknown>): void;
}

export const systemClock: Clock = {
  now: () => Date.now(),
  random: () => Math.random(),
  async sleep(milliseconds, { signal } = {}) {
    signal?.throwIfAborted();
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', wake);
        resolve();
      };
      const timer = setTimeout(wake, milliseconds);
      signal?.addEventListener('abort', wake);
    });
    signal?.throwIfAborted();
  },
};
