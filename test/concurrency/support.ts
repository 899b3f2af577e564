import { createRavenServer } from 'ravenkit/mocks';

export const KEY = 'printers/hall';
export const LEASE = { leaseMs: 60_000 };

/** Two stores on a fresh server. */
export function setUp(storeOptions = {}, serverOptions = {}) {
  const server = createRavenServer({ databases: ['shop'], rules: 'server', ...serverOptions });
  const shop = server.database('shop');
  return {
    server,
    shop,
    store: server.createStore('shop', storeOptions),
    other: server.createStore('shop'),
    item: () => shop.compareExchangeItem(KEY),
    methods: () => server.requests.filter(({ url }) => url.includes('/cmpxchg')).map(({ method }) => method),
  };
}

/** A clock that only its own sleeps move, and that lists them. */
export function recordingClock(start, random = 0.5) {
  let now = start;
  const sleeps = [];
  const sleep = async (milliseconds) => {
    sleeps.push(milliseconds);
    now += milliseconds;
  };
  return { sleeps, sleep, now: () => now, random: () => random };
}

export async function increment(session, id = 'counters/1') {
  const counter = await session.load(id);
  if (counter) return ++counter.count;
  await session.store({ count: 1 }, id, { collection: 'Counters' });
  return 1;
}

export const errorOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('It did not fail.')),
    (error) => error,
  );

export const times = (count, make) => Promise.all(Array.from({ length: count }, (_, place) => make(place)));
