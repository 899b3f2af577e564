import { ConfigureExpirationOperation } from 'ravenkit';
import { explore } from 'ravenkit/mocks';
import { Counter, put, valueOf } from './programs.js';

async function outcomesOf(ann, options) {
  const outcomes = new Set();
  await explore({ actors: { ann }, check: ({ results }) => outcomes.add(results.ann.value), ...options });
  return outcomes;
}

describe('a node that no actor prefers', () => {
  it.each([{}, { reduce: false }, { randomSeed: 1, maxSchedules: 300 }])(
    'may have any of the writes when an actor fails over to it, in a search with %j (REP-1)',
    async (options) => {
      const ann = async ({ store }) => {
        await put(store, 'counters/1', { value: 1 });
        await put(store, 'counters/1', { value: 2 });
        return valueOf(store);
      };
      const seen = new Set();
      const check = ({ server, results }) => {
        const nodes = server.requests.filter(({ url }) => url.includes('docs')).map(({ node }) => node);
        if (nodes[0] === nodes[1] && nodes[1] !== nodes[2]) seen.add(results.ann.value);
      };
      await explore({ actors: { ann }, check, nodes: 2, faults: ['node-down'], ...options });
      expect(seen).toEqual(new Set([null, 1, 2]));
    },
  );

  it('may have any of the writes when an actor asks it directly', async () => {
    const ann = async ({ store, fetch, urls, database }) => {
      await put(store, 'counters/1', { value: 1 });
      await put(store, 'counters/1', { value: 2 });
      const response = await fetch(`${urls[2]}/databases/${database}/docs?id=counters/1`);
      return response.ok ? (await response.json()).Results[0].value : null;
    };
    expect(await outcomesOf(ann, { nodes: 3 })).toEqual(new Set([null, 1, 2]));
  });

  it('gets the documents that it is to expire (EXP-9)', async () => {
    const setup = ({ store }) => store.maintenance.send(new ConfigureExpirationOperation({ disabled: false }));
    const ann = async ({ store, clock }) => {
      const [session, counter] = [store.openSession(), new Counter()];
      await session.store(counter, 'counters/1');
      session.advanced.getMetadataFor(counter)['@expires'] = new Date(clock.now() + 1000).toISOString();
      await session.saveChanges();
      await clock.sleep(120_000);
      await clock.sleep(1);
      return valueOf(store);
    };
    expect(await outcomesOf(ann, { setup, nodes: 2 })).toEqual(new Set([null]));
  });
});

it('heals a partition of setup before check', async () => {
  const report = await explore({
    nodes: 2,
    setup: ({ server }) => server.partition(['A'], ['B']),
    actors: { ann: ({ store }) => put(store, 'counters/1', { value: 1 }) },
    check: async ({ store }) => expect(await valueOf(store)).toBe(1),
  });
  expect(report).toEqual({ schedules: 2, complete: true });
});
