const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** More turns than a client needs to get from one reply to its next request. */
const MICROTASK_TURNS = 300;

export type Cancel = () => void;

type Later = (delayMs: number, callback: () => void) => Cancel;

/** Null under Jest's and Vitest's fake timers, which fire only when the test says so. */
function takeRealTimers(): Later | null {
  if (typeof setTimeout !== 'function' || 'clock' in setTimeout || '_isMockFunction' in setTimeout) return null;
  const { setTimeout: start, clearTimeout: stop, setImmediate: startNow, clearImmediate: stopNow } = globalThis;
  return (delayMs, callback) => {
    if (delayMs <= 0 && typeof startNow === 'function') {
      const immediate = startNow(callback);
      return () => stopNow(immediate);
    }
    const timer = start(callback, Math.min(delayMs, LONGEST_TIMER_MS));
    return () => stop(timer);
  };
}

/** Taken early, as a test usually fakes timers after its imports. */
let realTimers = takeRealTimers();

export function hasRealTimers(): boolean {
  return (realTimers ??= takeRealTimers()) !== null;
}

/** Calls back after a delay in real time or, without real timers, once promise callbacks have had time to run. */
export function later(delayMs: number, callback: () => void): Cancel {
  return hasRealTimers() && realTimers ? realTimers(delayMs, callback) : afterMicrotasks(callback);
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
