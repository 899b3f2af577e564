import fc from 'fast-check';
import {
  DeleteByQueryOperation,
  GetDetailedStatisticsOperation,
  GetCompareExchangeValuesOperation,
  PutCompareExchangeValueOperation,
} from 'ravenkit';
import { explore } from 'ravenkit/mocks';
import { CLUSTER_WIDE, Counter, OPTIMISTIC, put, valueOf } from './programs.js';

const values = (counters) => counters.map(({ id, value }) => `${id}=${value}`);
const query = (store, rql) => store.openSession().advanced.rawQuery(rql, Counter).all().then(values);

async function change(store, options, id, mark) {
  const session = store.openSession(options);
  const counter = await session.load(id, Counter);
  if (counter) counter.value = counter.value * 10 + mark;
  else await session.store(Object.assign(new Counter(), { value: mark }), id);
  await session.saveChanges();
}

async function remove(store, options, id) {
  const session = store.openSession(options);
  await session.delete(id);
  await session.saveChanges();
}

/** Each gives what it observed. `mark` tells its writes from all others. */
const OPERATIONS = {
  load: (store, id) => valueOf(store, id),
  write: (store, id, mark) => put(store, id, { value: mark }),
  create: (store, id, mark) => put(store, id, { value: mark }, CLUSTER_WIDE),
  remove: (store, id) => remove(store, {}, id),
  removeGuarded: (store, id) => remove(store, CLUSTER_WIDE, id),
  change: (store, id, mark) => change(store, {}, id, mark),
  changeOptimistic: (store, id, mark) => change(store, OPTIMISTIC, id, mark),
  changeGuarded: (store, id, mark) => change(store, CLUSTER_WIDE, id, mark),
  writeIfMissing: async (store, id, mark) => (await valueOf(store, id)) ?? put(store, 'b/1', { value: mark }),
  prefix: (store, id) => store.openSession().advanced.loadStartingWith(id[0], { documentType: Counter }).then(values),
  filter: (store) => query(store, 'from Counters where value > 0'),
  inWriteOrder: (store) => query(store, 'from Counters'),
  claim: async (store, id, mark) =>
    (await store.operations.send(new PutCompareExchangeValueOperation(id, mark, 0))).value,
  items: async (store) =>
    Object.keys(await store.operations.send(new GetCompareExchangeValuesOperation({ startWith: 'a' }))),
  both: (store, id, mark) => Promise.all([valueOf(store, 'a/2'), put(store, id, { value: mark })]),
  locked: (store, id, mark) => store.locks.withLock('lock', { leaseMs: 60_000 }, () => put(store, id, { value: mark })),
};

const RARE_OPERATIONS = {
  patch: async (store, id, mark) => {
    const session = store.openSession();
    session.advanced.increment(id, 'value', mark);
    await session.saveChanges();
  },
  identity: (store, _, mark) => put(store, 'a|', { value: mark }),
  serverId: (store, _, mark) => put(store, 'a/', { value: mark }),
  deleteByQuery: async (store) =>
    void (await store.operations.send(new DeleteByQueryOperation('from Counters where value > 1'))),
  statistics: async (store) => {
    const counts = await store.maintenance.send(new GetDetailedStatisticsOperation());
    return [counts.countOfDocuments, counts.countOfCompareExchange, counts.countOfIdentities];
  },
};
const ALL_OPERATIONS = { ...OPERATIONS, ...RARE_OPERATIONS };

const operation = (names) => fc.tuple(fc.constantFrom(...names), fc.constantFrom('a/1', 'a/2', 'b/1'));
const scripts = (actors, length, names = Object.keys(OPERATIONS)) =>
  fc.array(fc.array(operation(names), { minLength: 1, maxLength: length }), { minLength: actors, maxLength: actors });

async function outcomesOf(actorScripts, options) {
  const outcomes = new Set();
  const actor =
    (script, place) =>
    async ({ store }) => {
      const seen = [];
      for (const [step, [name, id]] of script.entries()) {
        const failed = (error) =>
          /Concurrency|Outcome|NodesDown/.test(error.name) ? error.name : Promise.reject(error);
        seen.push(await ALL_OPERATIONS[name](store, id, place * 3 + step + 1).catch(failed));
      }
      return seen;
    };
  const report = await explore({
    setup: ({ store }) => put(store, 'a/1', {}, CLUSTER_WIDE),
    actors: Object.fromEntries(actorScripts.map((script, place) => [`actor${place}`, actor(script, place)])),
    check: ({ server, results }) => {
      const items = server
        .database()
        .compareExchangeItems({ startsWith: 'a' })
        .map(({ key, value }) => [key, value]);
      const documents = server
        .database()
        .documents()
        .map((document) => [document['@metadata']['@id'], document.value]);
      outcomes.add(JSON.stringify([results, documents, items]));
    },
    maxSchedules: 250,
    ...options,
  });
  return { ...report, outcomes };
}

const SHORT = ['load', 'write', 'create', 'remove', 'prefix', 'filter', 'claim', 'changeOptimistic'];
const RARE = [...Object.keys(RARE_OPERATIONS), 'write', 'filter', 'claim'];

it.each([
  ['two actors', scripts(2, 3), {}, 50],
  ['three actors', scripts(3, 2, [...SHORT, 'writeIfMissing', 'inWriteOrder']), {}, 25],
  ["the 'documented' rules", scripts(2, 2), { rules: 'documented' }, 15],
  ['patches, server-made ids and statistics', scripts(2, 3, RARE), {}, 25],
  ['two nodes', scripts(2, 2, SHORT), { nodes: 2 }, 15],
  ['lost messages', scripts(2, 2, SHORT), { faults: ['lost-request', 'lost-response'] }, 12],
  ['stale indexes', scripts(2, 3, ['write', 'remove', 'filter', 'load']), { faults: ['stale-index'] }, 20],
  ['a node that goes down', scripts(2, 1, SHORT), { nodes: 3, faults: ['node-down'], maxSchedules: 1500 }, 2],
])(
  'sees the same outcomes with and without reduction for random programs with %s',
  async (_, arbitrary, options, numRuns) => {
    jest.spyOn(console, 'warn').mockImplementation(() => {});
    const totals = { reduced: 0, full: 0, varied: 0 };
    await fc.assert(
      fc.asyncProperty(arbitrary, async (actorScripts) => {
        const full = await outcomesOf(actorScripts, { ...options, reduce: false });
        fc.pre(full.complete);
        const reduced = await outcomesOf(actorScripts, options);
        expect(reduced.complete).toBe(true);
        expect(reduced.outcomes).toEqual(full.outcomes);
        totals.reduced += reduced.schedules;
        totals.full += full.schedules;
        totals.varied += Number(full.outcomes.size > 1);
      }),
      { seed: 11, numRuns },
    );
    expect(totals.reduced).toBeLessThan(totals.full);
    expect(totals.varied).toBeGreaterThan(0);
  },
  120_000,
);
