import type { Access } from '../engine/journal.js';
import type { Footprint } from './schedule.js';

/**
 * Whether the order of two steps can matter. It may say so needlessly, but never the opposite.
 * @param writeOrderMatters The program reads documents in the order in which they were written.
 */
export function areDependent(left: Footprint, right: Footprint, writeOrderMatters: boolean): boolean {
  return (
    left.affectsAll ||
    right.affectsAll ||
    // One actor can tell which of its replies came first, and faults draw on one budget.
    left.actors.some((actor) => right.actors.includes(actor)) ||
    (!!left.move.fault && !!right.move.fault) ||
    deliversTo(left, right) ||
    deliversTo(right, left) ||
    writesInto(left.accesses, right.accesses, writeOrderMatters) ||
    writesInto(right.accesses, left.accesses, writeOrderMatters)
  );
}

/** Deliveries are only made to a node that is in use, so any request there may be the one that ends them. */
function deliversTo({ move: delivery }: Footprint, { move }: Footprint): boolean {
  return delivery.kind === 'deliver' && delivery.node === move.node;
}

function writesInto(writer: readonly Access[], others: readonly Access[], writeOrderMatters: boolean): boolean {
  return writer.some(
    (write) => write.action !== 'read' && others.some((other) => touches(write, other, writeOrderMatters)),
  );
}

function touches(write: Access, other: Access, writeOrderMatters: boolean): boolean {
  if (write.resource !== other.resource) return false;
  if (write.database && other.database && write.database.toLowerCase() !== other.database.toLowerCase()) return false;
  const bothWrite = other.action !== 'read';
  if (bothWrite && writeOrderMatters && write.resource === 'document') return true;
  // Writes of one id on different nodes meet later, and the later one wins.
  const meetLater = bothWrite && !write.prefix && !other.prefix;
  if (write.node !== other.node && !meetLater) return false;
  if (other.prefix && other.collection && write.collection && other.collection !== write.collection) return false;
  return (
    write.key === other.key ||
    (other.prefix && write.key.startsWith(other.key)) ||
    (write.prefix && other.key.startsWith(write.key))
  );
}
