import { DocumentStore } from 'ravendb';
import { explore, RaceFoundError } from 'ravenkit/mocks';
import { CLUSTER_WIDE, counterProgram, failureOf, increment, OPTIMISTIC, valueOf } from './programs.js';

const official =
  (work) =>
  async ({ fetch, urls, database }) => {
    const store = new DocumentStore(urls, database);
    store.conventions.customFetch = fetch;
    try {
      return await work(store.initialize());
    } finally {
      store.dispose();
    }
  };

describe('actors that use the official client', () => {
  const guarded = counterProgram(official((store) => increment(store, CLUSTER_WIDE)));

  it('take one step for each request but discovery', async () => {
    expect(await explore({ ...guarded, reduce: false })).toEqual({ schedules: 6, complete: true });
  });

  it('have their parallel requests ordered', async () => {
    const ann = official((store) => Promise.all([valueOf(store, 'a'), valueOf(store, 'b'), valueOf(store, 'c')]));
    expect(await explore({ actors: { ann }, check: () => {}, reduce: false })).toEqual({
      schedules: 6,
      complete: true,
    });
  });

  it('lose an update without protection', async () => {
    expect(await failureOf(counterProgram(official(increment)))).toBeInstanceOf(RaceFoundError);
  });

  it('are placed on different nodes', async () => {
    const error = await failureOf({ ...counterProgram(official((store) => increment(store, OPTIMISTIC))), nodes: 2 });
    expect(error.timeline).toMatch(/ on A [^]* on B | on B [^]* on A /);
  });

  it('report a conflict for a save that was applied, after a lost response (NET-28, NET-29, CX-36)', async () => {
    const error = await failureOf({
      ...guarded,
      actors: { ann: guarded.actors.ann },
      nodes: 2,
      faults: ['lost-response'],
    });
    expect(error.timeline).toContain('ann had written the guard of counters/1');
  });
});
