import type { DocumentSession, DocumentStore } from 'ravenkit';
import { outcomeOf, runAsScript } from './run-as-script.js';
import { emailKey, EmailTakenError, User } from './users.js';

/** Saves the user and reserves the address, or does neither. */
export function signUp(store: DocumentStore, id: string, email: string): Promise<void> {
  return store.transaction(async (session) => {
    if (await session.load(id, User)) throw new Error(`${id} already exists.`);
    await reserve(session, id, email);
    await session.store(new User(email), id);
  });
}

/** Changes the user, reserves the new address and frees the old one. */
export function changeEmail(store: DocumentStore, id: string, email: string): Promise<void> {
  return store.transaction(async (session) => {
    const user = await session.load(id, User);
    if (!user) throw new Error(`${id} does not exist.`);
    if (emailKey(email).toLowerCase() !== emailKey(user.email).toLowerCase()) {
      await reserve(session, id, email);
      await release(session, id, user.email);
    }
    user.email = email;
  });
}

/** Deletes the user and frees the address. */
export function deleteUser(store: DocumentStore, id: string): Promise<void> {
  return store.transaction(async (session) => {
    const user = await session.load(id, User);
    if (!user) return;
    await release(session, id, user.email);
    await session.delete(user);
  });
}

async function reserve(session: DocumentSession, id: string, email: string): Promise<void> {
  const items = session.advanced.clusterTransaction;
  // The save is what keeps the address unique. This read gives the loser a clear answer on its next attempt.
  const reservation = await items.getCompareExchangeValue<string>(emailKey(email));
  if (!reservation) items.createCompareExchangeValue(emailKey(email), id);
  else if (reservation.value.toLowerCase() !== id.toLowerCase()) throw new EmailTakenError(email);
}

async function release(session: DocumentSession, id: string, email: string): Promise<void> {
  const items = session.advanced.clusterTransaction;
  const reservation = await items.getCompareExchangeValue<string>(emailKey(email));
  if (reservation?.value.toLowerCase() === id.toLowerCase()) items.deleteCompareExchangeValue(reservation);
}

runAsScript('email-in-transaction.ts', async (store) => {
  console.log('Ann signs up:', await outcomeOf(signUp(store, 'users/ann', 'a@example.test')));
  console.log('Bob wants her address:', await outcomeOf(signUp(store, 'users/bob', 'a@example.test')));
  console.log('Ann changes it:', await outcomeOf(changeEmail(store, 'users/ann', 'ann@example.test')));
  console.log('Bob tries again:', await outcomeOf(signUp(store, 'users/bob', 'a@example.test')));
  console.log('Ann leaves:', await outcomeOf(deleteUser(store, 'users/ann')));
  console.log('Bob takes her last address:', await outcomeOf(changeEmail(store, 'users/bob', 'ann@example.test')));
});
