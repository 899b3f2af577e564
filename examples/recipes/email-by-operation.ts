import {
  DeleteCompareExchangeValueOperation,
  OutcomeUnknownError,
  PutCompareExchangeValueOperation,
  type DocumentStore,
} from 'ravenkit';
import { outcomeOf, runAsScript } from './run-as-script.js';
import { emailKey, EmailTakenError, User } from './users.js';

/** Reserves the address across the cluster, then saves the user on one node. */
export async function signUp(store: DocumentStore, id: string, email: string): Promise<void> {
  const session = store.openSession({ useOptimisticConcurrency: true });
  await session.store(new User(email), id);

  const key = emailKey(email);
  const reservation = await store.operations.send(new PutCompareExchangeValueOperation(key, id, 0));
  if (!reservation.successful) throw new EmailTakenError(email);

  try {
    await session.saveChanges();
  } catch (error) {
    // The user may exist, and freeing the address would then let a second user have it.
    if (error instanceof OutcomeUnknownError) throw error;
    // An operation is not rolled back with the session.
    await store.operations.send(new DeleteCompareExchangeValueOperation(key, reservation.index)).catch((failure) => {
      throw new AggregateError([error, failure], `The save failed, and ${key} may still be reserved.`);
    });
    throw error;
  }
}

runAsScript('email-by-operation.ts', async (store) => {
  console.log('Ann signs up:', await outcomeOf(signUp(store, 'users/ann', 'ann@example.test')));
  console.log('Bob wants her address:', await outcomeOf(signUp(store, 'users/bob', 'ann@example.test')));
  console.log('Bob wants her id:', await outcomeOf(signUp(store, 'users/ann', 'bob@example.test')));
  console.log('His address is free again:', await outcomeOf(signUp(store, 'users/bob', 'bob@example.test')));
});
