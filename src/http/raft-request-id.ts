import type { Clock } from '../clock.js';

const idsMade = new WeakMap<Clock, number>();

/**
 * A UUID-shaped id of the time, a count and 64 random bits. The cluster drops a command whose id it has seen, so the
 * count keeps ids apart even on a test's clock that stands still and always draws the same number.
 */
export function newRaftRequestId(clock: Clock): string {
  const count = (idsMade.get(clock) ?? 0) + 1;
  idsMade.set(clock, count);
  const random = (): string => hex(clock.random() * 2 ** 32, 8);
  return (hex(clock.now(), 11) + hex(count, 5) + random() + random()).replace(
    /(.{8})(.{4})(.{4})(.{4})/,
    '$1-$2-$3-$4-',
  );
}

function hex(value: number, digits: number): string {
  return Math.floor(Math.abs(value)).toString(16).padStart(digits, '0').slice(-digits);
}
