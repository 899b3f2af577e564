const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** More turns than a client needs to get from one reply to its next request. */
const MICROTASK_TURNS = 300;

export type Cancel = () => void;

/** False under Jest's and Vitest's fake timers, which fire only when the test says so. */
export function hasRealTimers(): boolean {
  return typeof setTimeout === 'function' && !('clock' in setTimeout) && !('_isMockFunction' in setTimeout);
}

/** Calls back after a delay in real time or, without real timers, once promise callbacks have had time to run. */
export function later(delayMs: number, callback: () => void): Cancel {
  if (!hasRealTimers()) return afterMicrotasks(callback);
  // Taken now, since a test may install fake timers before this is cancelled.
  if (delayMs <= 0 && typeof setImmediate === 'function') {
    const [immediate, clear] = [setImmediate(callback), clearImmediate];
    return () => clear(immediate);
  }
  const [timer, clear] = [setTimeout(callback, Math.min(delayMs, LONGEST_TIMER_MS)), clearTimeout];
  return () => clear(timer);
}

function afterMicrotasks(callback: () => void): Cancel {
  let turnsLeft = MICROTASK_TURNS;
  const turn = (): void => {
    if (--turnsLeft > 0) void Promise.resolve().then(turn);
    else if (turnsLeft === 0) callback();
  };
  turn();
  return () => {
    turnsLeft = 0;
  };
}
