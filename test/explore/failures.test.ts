import { DeadlockError, EndlessRetryError, explore, NondeterminismError, RaceFoundError } from 'ravenkit/mocks';
import { CLUSTER_WIDE, Counter, counterProgram, failureOf, increment, lostUpdate, put, valueOf } from './programs.js';

const check = () => {};
const switchesIn = ({ replay }) =>
  replay.match(/\w+(?=\.\d)/g).filter((actor, i, all) => i > 0 && actor !== all[i - 1]).length;

describe('a race', () => {
  it('is told as a timeline that ends with its replay token', async () => {
    const cause = new Error('an increment was lost');
    const error = await failureOf({
      ...lostUpdate,
      check: async ({ store }) => {
        if ((await valueOf(store)) !== 2) throw cause;
      },
    });

    expect(error).toBeInstanceOf(RaceFoundError);
    expect(error.cause).toBe(cause);
    expect(error.message).toBe(`check failed: an increment was lost\n\n${error.timeline}\n\nreplay: ${error.replay}`);
    expect(error.timeline).toMatchInlineSnapshot(`
     "  1. ann  read counters/1 v1 {"value":0}
       2. bob  read counters/1 v1 {"value":0}
       3. bob  wrote counters/1 v2 {"value":1}
       4. ann  wrote counters/1 v3 {"value":1}, overwriting bob's v2 unseen

       ann finished
       bob finished"
    `);
    expect(error.replay).toMatchInlineSnapshot(`"v1:ann.1,bob.1,bob.2,ann.2"`);
  });

  it.each([{}, { reduce: false }, { randomSeed: 1 }, { randomSeed: 2 }])(
    'is reduced to the fewest switches after a search with %j',
    async (options) => {
      const busy = async ({ store }) => {
        await valueOf(store, 'before');
        await increment(store);
        await valueOf(store, 'after');
      };
      const cy = async ({ store }) => [await valueOf(store), await valueOf(store)];
      const error = await failureOf({
        setup: lostUpdate.setup,
        actors: { ann: busy, bob: busy, cy },
        check: async ({ store }) => expect(await valueOf(store)).toBe(2),
        ...options,
      });
      expect(switchesIn(error)).toBe(3);
      expect(error.message).not.toContain('fewer switches');
    },
  );

  it('is told without a fault that it does not need', async () => {
    const error = await failureOf({ ...lostUpdate, faults: ['stale-index', 'long-pause'], randomSeed: 3 });
    expect(error.timeline).not.toContain('FAULT');
  });

  it('is found by a check that returns false', async () => {
    const error = await failureOf({ ...lostUpdate, check: async ({ store }) => (await valueOf(store)) === 2 });
    expect(error.message).toContain('check failed: it returned false');
  });
});

describe('replay', () => {
  it('runs the one schedule again, with its nodes and faults', async () => {
    const program = { ...counterProgram(({ store }) => increment(store, CLUSTER_WIDE)), nodes: 2 };
    const ann = ({ store }) => increment(store).catch(() => {});
    const found = await failureOf({ ...program, actors: { "ann's, 1.": ann }, faults: ['lost-request'] });
    const setup = jest.fn(program.setup);

    const again = await failureOf({ ...program, setup, actors: { "ann's, 1.": ann }, replay: found.replay });

    expect(again.message).toBe(found.message);
    expect(setup).toHaveBeenCalledTimes(1);
  });

  it('passes, as an incomplete search, once the program is mended', async () => {
    const { replay } = await failureOf(lostUpdate);
    const mended = counterProgram(({ store }) =>
      store.transaction(async (session) => void (await session.load('counters/1', Counter)).value++),
    );
    expect(await explore({ ...mended, replay })).toEqual({ schedules: 1, complete: false });
  });

  it.each(['v1:ann.1,cy.1', 'v1:ann.1,ann.2,bob.1,bob.2,bob.3', 'v1:ann@B'])(
    'says that %s does not fit',
    async (replay) => {
      const error = await failureOf({ ...lostUpdate, replay });
      expect(error).toBeInstanceOf(NondeterminismError);
      expect(error.message).toContain('The token does not fit this program');
    },
  );
});

describe('an actor that throws', () => {
  const throwing = (error) => ({ ann: () => Promise.reject(error) });

  it('is a result if it lost a conflict', async () => {
    const names = new Set();
    const program = counterProgram(({ store }) => increment(store, CLUSTER_WIDE));
    await explore({ ...program, check });
    await explore({ ...program, check: ({ results }) => void names.add(results.ann.reason?.name) });
    expect(names).toEqual(new Set([undefined, 'ClusterTransactionConcurrencyException']));
  });

  it.each([
    ['a null load', ({ store }) => increment(store, {}, 'missing'), 'TypeError'],
    ['a misuse of the client', ({ store }) => store.openSession().store({}, 'a'), 'InvalidArgumentException'],
    ['an unknown database', ({ store }) => store.openSession({ database: 'tset' }).load('a'), 'DatabaseDoesNotExist'],
    ['a wrapped mistake', () => Promise.reject(new Error('failed', { cause: new RangeError('x') })), 'by RangeError'],
    ['one of several errors', ({ store }) => Promise.any([increment(store, {}, 'missing')]), 'by TypeError'],
    ['a failed expectation', () => expect(1).toBe(2), 'expect('],
  ])('fails the search for %s, even if check would pass it', async (_, ann, text) => {
    const error = await failureOf({ actors: { ann }, check: ({ results }) => void results.ann.status });
    expect(error.message).toMatch(/^ann threw /);
    expect(error.message).toContain(text);
  });

  it("fails it for the application's own error unless check looks at that result", async () => {
    const cause = new Error('insufficient funds');
    expect(await failureOf({ actors: throwing(cause), check })).toMatchObject({
      cause,
      message: expect.stringContaining('judge results.ann in check'),
    });
    await explore({ actors: throwing(cause), check: ({ results }) => expect(results.ann.reason).toBe(cause) });
  });

  it('fails it for a mistake that a lost lock hides', async () => {
    const ann = ({ store, clock }) =>
      store.locks.withLock('x', { leaseMs: 100 }, () => clock.sleep(500).then(() => increment(store, {}, 'missing')));
    const bob = ({ store, clock }) => clock.sleep(1).then(() => store.locks.acquire('x', { leaseMs: 1000 }));
    const error = await failureOf({ actors: { ann, bob }, check });
    expect(error.message).toMatch(/^ann threw LockLostError.*\nIt was caused by TypeError/);
  });

  it.each(['LockerFullError', 'ConcurrencyLimitError'])('does not take a %s for a conflict', async (name) => {
    const cause = Object.assign(new Error('full'), { name });
    expect(await failureOf({ actors: throwing(cause), check })).toMatchObject({ cause });
  });

  it('passes an error of setup on as it is', async () => {
    const cause = new Error('bad fixture');
    expect(await failureOf({ ...lostUpdate, setup: () => Promise.reject(cause) })).toBe(cause);
  });
});

describe('a program that does not end', () => {
  const lockBoth =
    (first, second, options = {}) =>
    ({ store }) =>
      store.locks.withLock(first, { leaseMs: 60_000 }, () =>
        store.locks.withLock(second, { leaseMs: 60_000, ...options }, () => {}),
      );

  it('is a deadlock if an actor waits on nothing', async () => {
    const error = await failureOf({
      actors: { ann: () => new Promise(() => {}), bob: () => 1 },
      check,
      stallTimeoutMs: 20,
    });
    expect(error).toBeInstanceOf(DeadlockError);
    expect(error.message).toContain('Deadlock: ann never ended');
  });

  it('is a deadlock if two locks are taken in opposite orders', async () => {
    const error = await failureOf({ actors: { ann: lockBoth('x', 'y'), bob: lockBoth('y', 'x') }, check });
    expect(error).toBeInstanceOf(DeadlockError);
    expect(error.message).toContain("ann waits for 'y', which bob holds; bob waits for 'x', which ann holds");
  });

  it('is no deadlock if they are taken in one order, or if a waiter gives up', async () => {
    await explore({ actors: { ann: lockBoth('x', 'y'), bob: lockBoth('x', 'y') }, check });
    const actors = { ann: lockBoth('x', 'y', { timeoutMs: 500 }), bob: lockBoth('y', 'x') };
    await explore({ actors, check: ({ results }) => expect([results.ann, results.bob][1].status).toBe('fulfilled') });
  });

  it('is no deadlock if a waiter gives up and lets its own lease run out', async () => {
    const ann = async ({ store }) => {
      await store.locks.acquire('x', { leaseMs: 1000 });
      await store.locks.acquire('y', { leaseMs: 1000, timeoutMs: 100 }).catch(() => {});
    };
    expect((await explore({ actors: { ann, bob: lockBoth('y', 'x') }, check })).complete).toBe(true);
  });

  it('is a deadlock if an actor takes one lock twice', async () => {
    const error = await failureOf({ actors: { ann: lockBoth('Locks/a b', 'Locks/a b') }, check });
    expect(error.message).toContain("Deadlock: ann waits for 'Locks/a b', which ann holds.");
  });

  it.each([
    [
      'polls without a limit',
      async ({ store }) => {
        while (!(await valueOf(store)));
      },
    ],
    [
      'sleeps for ever',
      async ({ clock }) => {
        for (;;) await clock.sleep(1000);
      },
    ],
    [
      'asks for topologies for ever',
      async ({ fetch, urls }) => {
        for (;;) await fetch(`${urls[0]}/cluster/topology`);
      },
    ],
  ])('is endless if an actor %s', async (_, ann) => {
    const bob = ({ store }) => put(store, 'counters/1', { value: 1 });
    const error = await failureOf({ actors: { ann, bob }, check, maxSteps: 60 });
    expect(error).toBeInstanceOf(EndlessRetryError);
    expect(error.message).toMatch(/^ann was still going/);
    expect(error.timeline.split('\n').length).toBeLessThan(50);
  });
});

describe('a program that does not repeat itself', () => {
  it('is refused if it sends other requests', async () => {
    let runs = 0;
    const ann = ({ store }) => valueOf(store, `counters/${++runs}`);
    const error = await failureOf({ actors: { ann, bob: ({ store }) => valueOf(store) }, check, reduce: false });
    expect(error).toBeInstanceOf(NondeterminismError);
    expect(error.message).toMatch(/Before: ann: GET .*counters%2F1.*\nNow: {4}ann: GET .*counters%2F2/);
  });

  it('is refused if a failure does not happen again', async () => {
    let runs = 0;
    const error = await failureOf({ ...lostUpdate, check: () => expect(++runs).not.toBe(1) });
    expect(error).toBeInstanceOf(NondeterminismError);
  });

  it('is searched without reduction if it only makes up ids for new documents', async () => {
    let count = 0;
    const actor = async ({ store }) => {
      await put(store, `orders/${++count}`);
      await put(store, 'shared');
    };
    expect(await explore({ actors: { ann: actor, bob: actor }, check })).toEqual({ schedules: 6, complete: true });
  });
});

describe('a request that no schedule orders', () => {
  let kept;
  beforeEach(() => (kept = undefined));
  const keep = ({ store }) => (kept ??= store);
  const keepAndSetUp = (context) => ((kept = context.store), lostUpdate.setup(context));
  let resume;
  const unawaited = ({ store }) =>
    void (kept = new Promise((resolve) => (resume = resolve)).then(() => valueOf(store)));

  it.each([
    ["setup's store in an actor", { ...counterProgram(() => increment(kept)), setup: keepAndSetUp }, "setup's store"],
    ["an actor's store in check", { actors: { ann: keep }, check: () => valueOf(kept) }, "ann's store after"],
    [
      'a store kept for the next schedule',
      { actors: { ann: (context) => valueOf(keep(context)), bob: ({ store }) => put(store, 'counters/1') }, check },
      "ann's store after",
    ],
    [
      'work that outlives its actor',
      { actors: { ann: unawaited }, check: () => (resume(), kept) },
      "ann's store after",
    ],
    ['a hold left by setup', { ...lostUpdate, setup: ({ server }) => void server.holdRequest() }, "'faults' option"],
  ])('is refused for %s', async (_, program, message) => {
    expect(await failureOf(program)).toMatchObject({ name: 'TypeError', message: expect.stringContaining(message) });
  });
});
