export interface WaitOptions {
  /** Ends the wait early once it holds. */
  until?: () => boolean;
  /** On the server's clock. May be infinite. */
  timeoutMs: number;
  signal?: AbortSignal;
}

interface Waiter {
  until: (() => boolean) | undefined;
  deadline: number;
  finish: (end: WaitEnd) => void;
}

export type WaitEnd = 'ready' | 'timeout' | 'aborted';

/** Everyone who waits on the server's clock: paused requests and sleeping stores. It sets no timers itself. */
export class WaitingRoom {
  /** Called when someone has begun or stopped waiting. */
  onChange: () => void = () => undefined;
  private readonly waiters = new Set<Waiter>();

  constructor(private readonly now: () => number) {}

  get size(): number {
    return this.waiters.size;
  }

  /** Infinity if nobody has one. */
  get nextDeadline(): number {
    return [...this.waiters].reduce((earliest, { deadline }) => Math.min(earliest, deadline), Infinity);
  }

  /** True if someone waits for nothing but time. */
  get hasPlainSleeper(): boolean {
    return [...this.waiters].some(({ until }) => !until);
  }

  wait({ until, timeoutMs, signal }: WaitOptions): Promise<WaitEnd> {
    if (signal?.aborted) return Promise.resolve('aborted');
    return new Promise((resolve) => {
      const abort = (): void => {
        finish('aborted');
        this.onChange();
      };
      const finish = (end: WaitEnd): void => {
        this.waiters.delete(waiter);
        signal?.removeEventListener('abort', abort);
        resolve(end);
      };
      const waiter = { until, deadline: this.now() + timeoutMs, finish };
      this.waiters.add(waiter);
      signal?.addEventListener('abort', abort);
      this.onChange();
    });
  }

  /** Lets go those whose condition holds or whose time is up. */
  release(): void {
    for (const { until, deadline, finish } of this.waiters) {
      if (until?.()) finish('ready');
      else if (deadline <= this.now()) finish('timeout');
    }
  }
}
