import { Collection, type DocumentSession, type DocumentStore } from 'ravenkit';
import { explore, RaceFoundError, type ExploreReport } from 'ravenkit/mocks';

@Collection('Accounts')
class Account {
  balance = 100;
}

async function addTen(session: DocumentSession): Promise<void> {
  const account = await session.load('accounts/1', Account);
  if (account) account.balance += 10;
}

async function depositUnprotected(store: DocumentStore): Promise<void> {
  const session = store.openSession();
  await addTen(session);
  await session.saveChanges();
}

function depositInTransaction(store: DocumentStore): Promise<void> {
  return store.transaction(addTen);
}

function tryEveryOrder(deposit: (store: DocumentStore) => Promise<void>): Promise<ExploreReport> {
  return explore({
    setup: ({ store }) => store.transaction((session) => session.store(new Account(), 'accounts/1')),
    actors: { ann: ({ store }) => deposit(store), bob: ({ store }) => deposit(store) },
    check: async ({ store }) => {
      const account = await store.openSession().load('accounts/1', Account);
      if (account?.balance !== 120) throw new Error(`the balance is ${account?.balance}, not 120`);
    },
  });
}

console.log('Part two: explore runs two deposits of 10 in every order\n');
console.log('1. With plain sessions, one order loses a deposit.\n');
try {
  await tryEveryOrder(depositUnprotected);
} catch (error) {
  if (!(error instanceof RaceFoundError)) throw error;
  console.log(`${error.name}: ${error.message}\n`.replace(/^(?=.)/gm, '   '));
}

console.log('2. With store.transaction, none does.\n');
console.log('  ', await tryEveryOrder(depositInTransaction));
