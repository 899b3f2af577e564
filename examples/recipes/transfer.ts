import { Collection, type DocumentStore } from 'ravenkit';
import { outcomeOf, runAsScript } from './run-as-script.js';

@Collection('Accounts')
export class Account {
  id?: string;
  constructor(public cents = 0) {}
}

export interface Transfer {
  /** Chosen by the caller, and the same when it repeats the call, as after an `OutcomeUnknownError`. */
  reference: string;
  from: string;
  to: string;
  cents: number;
}

export class InsufficientFundsError extends Error {
  constructor(id: string) {
    super(`${id} has too little money.`);
  }
}

export function openAccount(store: DocumentStore, id: string, cents: number): Promise<void> {
  return store.transaction(async (session) => {
    if (await session.load(id, Account)) throw new Error(`${id} already exists.`);
    await session.store(new Account(cents), id);
  });
}

/** Moves the money once for each reference. False if that had been done before. */
export function transfer(store: DocumentStore, { reference, from, to, cents }: Transfer): Promise<boolean> {
  return store.transaction(async (session) => {
    if (!Number.isSafeInteger(cents) || cents <= 0) throw new RangeError('cents must be a whole number above 0.');
    const receiptId = `transfers/${reference}/receipt`;
    // One request, so that a repeat cannot see the new balance and miss the receipt.
    const found = await session.load([receiptId, from, to]);
    if (found[receiptId]) return false;

    const [source, target] = [found[from], found[to]] as (Account | null)[];
    if (!source || !target) throw new Error(`${source ? to : from} does not exist.`);
    if (source.cents < cents) throw new InsufficientFundsError(from);
    source.cents -= cents;
    target.cents += cents;
    await session.store({ from, to, cents }, receiptId, { collection: 'Transfers' });
    return true;
  });
}

runAsScript('transfer.ts', async (store) => {
  const [from, to] = ['accounts/ann', 'accounts/bob'];
  await openAccount(store, from, 100);
  await openAccount(store, to, 0);
  const transfers = ['rent', 'gift'].map((reference) => transfer(store, { reference, from, to, cents: 70 }));
  console.log('Two transfers of 70 at once:', (await Promise.all(transfers.map(outcomeOf))).join(', '));
  const accounts = await store.openSession().load([from, to], Account);
  console.log(`Ann has ${accounts[from]?.cents}, Bob has ${accounts[to]?.cents}`);
});
