import type { Clock } from '../clock.js';

const FIRST_MS = 10;
const LONGEST_MS = 1000;

/** The pause after a failed attempt, counted from 1. Jitter keeps rivals from meeting again. */
export function backOffMs(clock: Clock, attempt: number): number {
  return Math.ceil((Math.min(FIRST_MS * 2 ** (attempt - 1), LONGEST_MS) * (1 + clock.random())) / 2);
}
