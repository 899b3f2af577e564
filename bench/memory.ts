import { createRavenServer } from 'ravenkit/mocks';
import { figure, heapInUse, megabytes, printTable, verify } from './measure.js';
import { orderIds, PLAIN, plainOrder } from './orders.js';
import { changeOrders, createOrders } from './stores.js';

const UPDATES = 1_000_000;

export async function measureMemory(): Promise<void> {
  printTable(['Memory', 'Figure'], [await heapOverJson(10_000), await heapOverJson(100_000), await afterUpdates()]);
}

async function heapOverJson(count: number): Promise<string[]> {
  const before = heapInUse();
  const server = createRavenServer();
  await createOrders(server.createStore(), PLAIN, orderIds('orders', count));
  const heap = heapInUse() - before;
  verify('The number of guards', server.database().compareExchangeItems().length, count);

  let json = 0;
  for (let number = 0; number < count; number++) json += JSON.stringify(plainOrder(number)).length;
  return [`Heap over JSON, ${figure(count)} guarded orders`, `${figure(heap / json)} (${megabytes(heap)})`];
}

async function afterUpdates(): Promise<string[]> {
  const store = createRavenServer().createStore();
  await createOrders(store, PLAIN, ['orders/1']);
  const heaps: number[] = [];
  for (let count = 1; count <= UPDATES; count++) {
    verify('The number of updates', await changeOrders(store, PLAIN, ['orders/1']), count);
    if (count === UPDATES / 10 || count === UPDATES) heaps.push(heapInUse());
  }
  return ['Heap after 100,000 and 1,000,000 updates of one', heaps.map(megabytes).join(', ')];
}
