import { readFileSync } from 'node:fs';
import { explore, RaceFoundError } from 'ravenkit/mocks';
import { CLUSTER_WIDE, Counter, counterProgram, fulfilled, put, valueOf } from './programs.js';

const PROTECTIONS = {
  'Last write wins': {},
  '`Writes`': { optimisticConcurrencyMode: 'Writes' },
  '`WritesAndReads`': { optimisticConcurrencyMode: 'WritesAndReads' },
  Guards: CLUSTER_WIDE,
  'Compare-exchange': { ...CLUSTER_WIDE, disableAtomicDocumentWritesInClusterWideTransaction: true },
};

/** Runs `work` in a session with this protection. `item` is how a compare-exchange user would treat the rule's item. */
const protectedBy =
  (protection, item, work) =>
  async ({ store }, name) => {
    const session = store.openSession(PROTECTIONS[protection]);
    if (protection === 'Compare-exchange') {
      const items = session.advanced.clusterTransaction;
      const found = item === 'change' && (await items.getCompareExchangeValue('rule'));
      if (found) found.value++;
      else items.createCompareExchangeValue('rule', 1);
    }
    await work(session, name);
    await session.saveChanges();
  };

const both = (actor) => ({ ann: (context) => actor(context, 'ann'), bob: (context) => actor(context, 'bob') });
const addOne = async (session) => (await session.load('counters/1', Counter)).value++;

const ANOMALIES = {
  'Lost update': (protection) => counterProgram(protectedBy(protection, 'change', addOne)),

  'Overwriting a single-node patch': (protection) =>
    counterProgram(
      protectedBy(protection, 'change', addOne),
      protectedBy('Last write wins', null, (session) => session.advanced.increment('counters/1', 'value', 1)),
    ),

  'Two create one id': (protection) => ({
    actors: both(protectedBy(protection, 'create', (session) => session.store(new Counter(), 'counters/1'))),
    check: ({ results }) => expect(fulfilled(results)).toBe(1),
  }),

  'Write skew': (protection) => ({
    setup: ({ store }) => Promise.all(['ann', 'bob'].map((id) => put(store, id, { value: 1 }))),
    actors: both(
      protectedBy(protection, 'change', async (session, name) => {
        const onCall = await session.load(['ann', 'bob'], Counter);
        if (onCall.ann.value + onCall.bob.value === 2) onCall[name].value = 0;
      }),
    ),
    check: async ({ store }) => expect((await valueOf(store, 'ann')) + (await valueOf(store, 'bob'))).toBe(1),
  }),

  'Duplicate value checked by query': (protection) => ({
    actors: both(
      protectedBy(protection, 'create', async (session, name) => {
        if (!(await session.query(Counter).whereEquals('value', 0).any())) await session.store(new Counter(), name);
      }),
    ),
    check: ({ server }) => expect(server.database().documents()).toHaveLength(1),
  }),
};

const [[, ...columns], , ...rows] = /^\| Anomaly[^]*?\n\n/m
  .exec(readFileSync('docs/choosing.md', 'utf8'))[0]
  .trim()
  .split('\n')
  .map((line) =>
    line
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
const cells = rows.flatMap(([anomaly, ...verdicts]) => verdicts.map((verdict, i) => [anomaly, verdict, columns[i]]));

it('has a column for each protection', () => expect(columns).toEqual(Object.keys(PROTECTIONS)));

it.each(cells)('%s is %s with %s', async (anomaly, verdict, protection) => {
  const [name, across] = anomaly.split(/( across nodes)$/);
  const found = await explore({ ...ANOMALIES[name](protection), nodes: across ? 2 : 1 }).then(
    ({ complete }) => complete && 'prevented',
    (error) => (error instanceof RaceFoundError && error.message.startsWith('check failed') ? 'possible' : error),
  );
  expect(found).toBe(verdict);
});
