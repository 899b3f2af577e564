import { ClusterTransactionConcurrencyException, Collection, TransactionMode, type DocumentSession } from 'ravenkit';
import { createRavenServer } from 'ravenkit/mocks';

@Collection('Users')
class User {
  id?: string;
  name = '';
}

const server = createRavenServer();
const store = server.createStore('shop');
const shop = server.database('shop');
const openSession = (): DocumentSession => store.openSession({ transactionMode: TransactionMode.ClusterWide });

function showState(): void {
  const user = shop.document('users/1');
  const guard = shop.compareExchangeItem('rvn-atomic/users/1');
  console.log(
    `   document  name ${JSON.stringify(user?.name)}, change vector ${user?.['@metadata']['@change-vector']}`,
  );
  console.log(`   guard     ${guard?.key} at index ${guard?.index}\n`);
}

console.log('Part one: two cluster-wide sessions race on one document\n');
console.log('1. A cluster-wide save creates a document and its atomic guard.');
const setup = openSession();
await setup.store(Object.assign(new User(), { name: 'Kim' }), 'users/1');
await setup.saveChanges();
showState();

console.log('2. Two sessions load it. The first saves, which raises the guard.');
const [first, second] = [openSession(), openSession()];
const [firstCopy, secondCopy] = [await first.load('users/1', User), await second.load('users/1', User)];
if (!firstCopy || !secondCopy) throw new Error('users/1 was not saved');
firstCopy.name = 'Kim Lee';
await first.saveChanges();
showState();

console.log('3. The second saves its older copy, together with a new document. All of it is refused.');
secondCopy.name = 'Kim Park';
await second.store(new User(), 'users/2');
try {
  await second.saveChanges();
} catch (error) {
  if (!(error instanceof ClusterTransactionConcurrencyException)) throw error;
  for (const { id, expected, actual } of error.concurrencyViolations) {
    console.log(`   error     ${error.name}: ${id} expected ${expected}, found ${actual}`);
  }
}
console.log(`   users/2   ${shop.document('users/2') ? 'written' : 'not written'}`);
showState();
