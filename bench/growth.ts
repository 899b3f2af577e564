import { GetCompareExchangeValueOperation, PutCompareExchangeValueOperation, type DocumentStore } from 'ravenkit';
import { createRavenServer } from 'ravenkit/mocks';
import { figure, inTurns, printTable, verify, type Plan, type Work } from './measure.js';
import { orderIds, PLAIN } from './orders.js';
import { changeOrders, createOrders } from './stores.js';

const SIZES = [10_000, 100_000] as const;
const QUICK: Plan = { samples: 21, calls: 500 };
const SLOW: Plan = { samples: 5, calls: 1 };

interface Filled {
  store: DocumentStore;
  ids: string[];
  /** Strides through all ids, so that the processor's caches do not flatter the figure. */
  nextId: () => string;
}

const CASES: [title: string, plan: Plan, work: (filled: Filled) => Promise<unknown>][] = [
  ['A load', QUICK, ({ store, nextId }) => store.openSession().load(nextId())],
  ['A load and a guarded save', QUICK, ({ store, nextId }) => changeOrders(store, PLAIN, [nextId()])],
  [
    'A compare-exchange get and put',
    QUICK,
    async ({ store, nextId }) => {
      const key = `items/${nextId()}`;
      const item = await store.operations.send(new GetCompareExchangeValueOperation(key));
      return store.operations.send(new PutCompareExchangeValueOperation(key, 1, item?.index ?? 0));
    },
  ],
  [
    'A page of 25 by prefix',
    { samples: 21, calls: 50 },
    ({ store, nextId }) => store.openSession().advanced.loadStartingWith('orders/', { startAfter: nextId() }),
  ],
  [
    'A query that scans them all',
    SLOW,
    async ({ store }) => {
      const found = await store
        .openSession()
        .advanced.rawQuery("from Orders where shipTo.street = '7 Harbour Road'")
        .all();
      verify('The number of orders found', found.length, 1);
    },
  ],
  [
    'One session and batch for a tenth of them',
    SLOW,
    ({ store, ids }) => changeOrders(store, PLAIN, ids.slice(0, ids.length / 10)),
  ],
];

async function fill(size: number): Promise<Filled> {
  const [store, ids] = [createRavenServer().createStore(), orderIds('orders', size)];
  await createOrders(store, PLAIN, ids);
  let place = 0;
  return { store, ids, nextId: () => ids[(place = (place + 7919) % size)] ?? '' };
}

export async function measureGrowth(): Promise<void> {
  const [small, large] = [await fill(SIZES[0]), await fill(SIZES[1])];
  const rows: string[][] = [];
  for (const [title, plan, work] of CASES) {
    const on =
      (filled: Filled): Work =>
      () =>
        work(filled);
    const costs = await inTurns({ small: on(small), large: on(large) }, plan);
    const [before, after] = [costs.small.wallMs, costs.large.wallMs];
    rows.push([title, figure(before), figure(after), figure(after / before)]);
  }
  printTable(['In process (ms)', ...SIZES.map((size) => `${figure(size)} documents`), 'Growth'], rows);
}
