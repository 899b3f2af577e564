import { explore, type ActorContext, type ExploreOptions } from 'ravenkit/mocks';
import { figure, heapInUse, inTurns, megabytes, printTable, verify } from './measure.js';
import { PLAIN } from './orders.js';
import { changeOrders, createOrders } from './stores.js';

const SCHEDULES = 100_000;

const actor = ({ store }: ActorContext): Promise<number> => changeOrders(store, PLAIN, ['orders/1']);

const PROGRAM: ExploreOptions = {
  setup: ({ store }) => createOrders(store, PLAIN, ['orders/1']),
  actors: { ann: actor, bob: actor },
  async check({ store, results }) {
    const order = await store.openSession().load('orders/1');
    verify('The freight', order?.freight, Object.values(results).filter(({ status }) => status === 'fulfilled').length);
  },
  reduce: false,
};

export async function measureRaceFinder(): Promise<void> {
  const search = async (): Promise<void> => verify('The number of schedules', (await explore(PROGRAM)).schedules, 6);
  const costs = await inTurns({ search }, { samples: 21, calls: 50 });
  const rate = ['Schedules a second, two actors of two requests', figure(6000 / costs.search.wallMs)];
  printTable(['Race finder', 'Figure'], [rate, await heapDuringLongSearch()]);
}

/** Ten requests each give 184,756 orders, so this is one search. */
async function heapDuringLongSearch(): Promise<string[]> {
  const reader = async ({ store }: ActorContext): Promise<void> => {
    for (let count = 0; count < 10; count++) await store.openSession().load('orders/1');
  };
  const heaps: number[] = [];
  let checked = 0;
  const check = (): void => {
    if (++checked === SCHEDULES / 10 || checked === SCHEDULES) heaps.push(heapInUse());
  };
  await explore({ actors: { ann: reader, bob: reader }, check, reduce: false, maxSchedules: SCHEDULES });
  verify('The number of schedules', checked, SCHEDULES);
  return ['Heap after 10,000 and 100,000 schedules of one search', heaps.map(megabytes).join(', ')];
}
