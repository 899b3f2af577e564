import type { Random } from '../engine/random.js';
import { plainestMove, RunFailed, type Move, type Step, type Strategy } from './schedule.js';

/** Low enough that a schedule's one fault does not always fall on its first steps. */
const FAULT_CHANCE = 0.15;

export function randomOrder(random: Random): Strategy {
  return {
    choose(moves) {
      const wantsFault = random.next() < FAULT_CHANCE;
      const preferred = moves.filter(({ fault }) => !!fault === wantsFault);
      const pool = preferred.length > 0 ? preferred : moves;
      return pool[random.below(pool.length)] ?? null;
    },
  };
}

/** Makes exactly these moves, and then the plainest ones if the program goes on. */
export function exactOrder(ids: readonly string[], advice: string): Strategy {
  const divergence = (moves: readonly Move[], steps: readonly Step[]): RunFailed => {
    const possible = moves.map(({ id }) => id).join(', ') || 'nothing';
    const headline = `The schedule goes on with ${ids[steps.length]}, but the program offers ${possible}. ${advice}`;
    return new RunFailed({ kind: 'nondeterminism', headline });
  };
  return {
    choose(moves, steps) {
      if (steps.length >= ids.length) return plainestMove(moves, steps) ?? null;
      const move = moves.find(({ id }) => id === ids[steps.length]);
      if (!move) throw divergence(moves, steps);
      return move;
    },
    ended(steps) {
      if (steps.length < ids.length) throw divergence([], steps);
    },
  };
}

/** Makes these moves as nearly in order as the program allows. */
export function nearestOrder(ids: readonly string[]): Strategy {
  const remaining = [...ids];
  return {
    choose(moves, steps) {
      const place = remaining.findIndex((id) => moves.some((move) => move.id === id));
      const [id] = place < 0 ? [] : remaining.splice(place, 1);
      return moves.find((move) => move.id === id) ?? plainestMove(moves, steps) ?? null;
    },
  };
}
