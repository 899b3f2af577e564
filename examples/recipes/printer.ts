import type { DocumentStore } from 'ravenkit';
import { runAsScript } from './run-as-script.js';

/** Stands for anything outside the database that takes one user at a time. */
export class Printer {
  readonly pages: string[] = [];
  private highestToken = 0;

  constructor(readonly name: string) {}

  /** Only the resource itself can stop a holder that stalled past its lease and does not know it yet. */
  print(page: string, token: number): Promise<void> {
    if (token < this.highestToken) return Promise.reject(new Error(`Token ${token} is out of date.`));
    this.highestToken = token;
    this.pages.push(page);
    return Promise.resolve();
  }
}

/** Prints the pages with nobody else's in between. The lease has to cover one page, not the whole job. */
export function printJob(store: DocumentStore, printer: Printer, pages: readonly string[]): Promise<void> {
  return store.locks.withLock(`printers/${printer.name}`, { leaseMs: 30_000, timeoutMs: 120_000 }, async (lock) => {
    for (const [place, page] of pages.entries()) {
      if (place > 0) await lock.renew();
      await printer.print(page, lock.index);
    }
  });
}

runAsScript('printer.ts', async (store) => {
  const printer = new Printer('first-floor');
  await Promise.all(['Ann', 'Bob'].map((name) => printJob(store, printer, [`${name} 1`, `${name} 2`])));
  console.log('Printed:', printer.pages.join(', '));
});
