import type { CompareExchangeTable } from '../engine/compare-exchange.js';
import { Parameters } from '../routes/parameters.js';
import { parseTarget } from '../routes/router.js';
import type { Actor, PendingRequest } from './actor.js';
import { RunFailed, type Step } from './schedule.js';

interface Wait {
  waiter: string;
  holder: string;
  key: string;
  index: number;
}

/**
 * Notices actors that wait for each other's locks. That is a deadlock if only an expiring lease ends it, and not if one
 * of them gives up, so the verdict waits for whichever comes first.
 */
export class LockCycles {
  private cycle: Wait[] = [];

  /** Call after each step. @throws RunFailed */
  review(items: CompareExchangeTable, actors: readonly Actor[], steps: readonly Step[]): void {
    const move = steps.at(-1)?.move;
    const broken = this.cycle.find(({ key, index }) => items.peek(key)?.index !== index);
    if (broken) {
      const wasReleased = move?.actor === broken.holder && (broken.holder !== broken.waiter || !items.peek(broken.key));
      if (!wasReleased && !steps.some((step) => step.move.fault)) throw this.deadlock();
      this.cycle = [];
    }
    if (!this.cycle.every((wait) => goesOn(wait, actors))) this.cycle = [];
    if (this.cycle.length === 0) this.cycle = findCycle(currentWaits(items, actors, steps));
  }

  private deadlock(): RunFailed {
    const waits = this.cycle.map(({ waiter, holder, key }) => `${waiter} waits for '${key}', which ${holder} holds`);
    const headline = `Deadlock: ${waits.join('; ')}. Only an expiring lease ended it. Take locks in one order, each once.`;
    return new RunFailed({ kind: 'deadlock', headline });
  }
}

/** Whether the waiter still wants the lock: it sleeps on it, or its next try is on the way. */
function goesOn({ waiter, key }: Wait, actors: readonly Actor[]): boolean {
  const { polling, pending } = actors.find(({ name }) => name === waiter) as Actor;
  const isTry = ({ request }: PendingRequest): boolean =>
    request.method === 'PUT' && new Parameters(parseTarget(request.target).query).text('key') === key;
  return polling.includes(key) || [...pending].some(isTry);
}

function currentWaits(items: CompareExchangeTable, actors: readonly Actor[], steps: readonly Step[]): Wait[] {
  const onlyPolling = actors.filter(({ pending, sleeping, paused }) => pending.size + sleeping + paused === 0);
  return onlyPolling.flatMap(({ name: waiter, polling }) =>
    polling.flatMap((key) => {
      const item = items.peek(key);
      const holder = item && steps.find(({ visit }) => visit?.number === item.writtenBy)?.move.actor;
      return item && holder !== undefined ? { waiter, holder, key, index: item.index } : [];
    }),
  );
}

function findCycle(waits: readonly Wait[], path: readonly Wait[] = []): Wait[] {
  const holder = path.at(-1)?.holder;
  const start = path.findIndex(({ waiter }) => waiter === holder);
  if (start >= 0) return path.slice(start);
  for (const wait of waits.filter(({ waiter }) => holder === undefined || waiter === holder)) {
    const cycle = findCycle(waits, [...path, wait]);
    if (cycle.length > 0) return cycle;
  }
  return [];
}
