import { explore, IncompleteSearchError, RaceFoundError } from 'ravenkit/mocks';
import { exploreWithin } from '../../mocks/explore/explore.js';
import { CLUSTER_WIDE, counterProgram, failureOf, increment, lostUpdate, put, valueOf } from './programs.js';

const check = () => {};
const reads =
  (count) =>
  async ({ store }) => {
    for (let i = 0; i < count; i++) await valueOf(store, `counters/${i}`);
  };
const guarded = counterProgram(({ store }) => increment(store, CLUSTER_WIDE));

afterEach(() => jest.useRealTimers());

describe('counting schedules', () => {
  it.each([
    [[2, 2], 6],
    [[3, 2], 10],
    [[2, 2, 2], 90],
    [[0, 1], 1],
  ])('runs every order of actors with %j requests when not reducing', async (counts, schedules) => {
    const actors = Object.fromEntries(counts.map((count, i) => [`actor${i}`, reads(count)]));
    expect(await explore({ actors, check, reduce: false })).toEqual({ schedules, complete: true });
  });

  it('runs each order once', async () => {
    const orders = [];
    const record = ({ server }) =>
      orders.push(server.requests.flatMap(({ url }) => /id=(\w)/.exec(url)?.[1] ?? []).join(''));
    const twice =
      (id) =>
      async ({ store }) => [await valueOf(store, id), await valueOf(store, id)];
    await explore({ actors: { ann: twice('a'), bob: twice('b') }, check: record, reduce: false });
    expect(orders.sort()).toEqual(['aabb', 'abab', 'abba', 'baab', 'baba', 'bbaa']);
  });

  it('orders the parallel requests of one actor too', async () => {
    const ann = ({ store }) => Promise.all([valueOf(store, 'a'), valueOf(store, 'b')]);
    expect(await explore({ actors: { ann, bob: reads(1) }, check, reduce: false })).toEqual({
      schedules: 6,
      complete: true,
    });
  });

  it('skips orders that differ only in the two loads', async () => {
    expect(await explore(guarded)).toEqual({ schedules: 4, complete: true });
  });

  it('needs one run for twelve actors that share nothing', async () => {
    const actor =
      (id) =>
      async ({ store }) => {
        await put(store, id);
        await increment(store, {}, id);
      };
    const actors = Object.fromEntries(Array.from({ length: 12 }, (_, i) => [`actor${i}`, actor(`counters/${i}`)]));
    const setup = jest.fn();
    expect(await explore({ setup, actors, check })).toEqual({ schedules: 1, complete: true });
    expect(setup).toHaveBeenCalledTimes(1);
  });

  it('serves a save that its actor did not await', async () => {
    const ann = ({ store }) => void put(store, 'counters/1', { value: 5 });
    await explore({ actors: { ann }, check: async ({ store }) => expect(await valueOf(store)).toBe(5) });
  });

  it('waits for an actor that does real asynchronous work between requests', async () => {
    const slow = async (context) => {
      await reads(1)(context);
      await new Promise((resolve) => setTimeout(resolve, 10));
      await reads(1)(context);
    };
    expect((await explore({ actors: { ann: slow, bob: reads(2) }, check, reduce: false })).schedules).toBe(6);
  });

  it('does not take an actor that outlasts stallTimeoutMs for one that has to go last', async () => {
    let wake;
    const ann = (context) => new Promise((resolve) => (wake = resolve)).then(() => reads(1)(context));
    const bob = (context) => reads(1)(context).then(() => void setTimeout(wake, 20));
    const program = { actors: { ann, bob }, check, stallTimeoutMs: 200 };
    const error = await failureOf(program);
    expect(error).toBeInstanceOf(IncompleteSearchError);
    expect(error.message).toContain('Raise stallTimeoutMs');
    expect(await explore({ ...program, maxSchedules: 5 })).toEqual({ schedules: 1, complete: false });
  });

  it('waits for the real work of an actor that also blocks on another', async () => {
    let open, gate;
    const seen = new Set();
    const ann = async ({ store }) => {
      await valueOf(store);
      open();
      await put(store, 'ann');
    };
    const bob = async ({ store }) => {
      await gate;
      await valueOf(store);
      await new Promise((resolve) => setTimeout(resolve, 15));
      return valueOf(store, 'ann');
    };
    await explore({
      setup: () => void (gate = new Promise((resolve) => (open = resolve))),
      actors: { ann, bob },
      check: ({ results }) => seen.add(results.bob.value),
      stallTimeoutMs: 300,
    });
    expect(seen).toEqual(new Set([null, 0]));
  });

  it('lets an actor go on at once after a sleep of no time', async () => {
    const ann = async (context) => {
      await reads(1)(context);
      await context.clock.sleep(0);
      await reads(1)(context);
    };
    expect((await explore({ actors: { ann, bob: reads(2) }, check, reduce: false })).schedules).toBe(6);
  });

  it('refuses a sleep of no number', async () => {
    const error = await failureOf({ actors: { ann: ({ clock }) => clock.sleep(undefined) }, check });
    expect(error.message).toContain("'milliseconds' must be a number");
  });

  it('works under fake timers', async () => {
    jest.useFakeTimers();
    expect(await explore({ ...guarded, reduce: false })).toEqual({ schedules: 6, complete: true });
    expect(await failureOf(lostUpdate)).toBeInstanceOf(RaceFoundError);
  });

  it('lets actors share a mutex in memory', async () => {
    let queue;
    const actor = ({ store }) => (queue = queue.then(() => increment(store)));
    const { setup, ...program } = counterProgram(actor);
    const resetAndSetUp = (context) => (queue = setup(context));
    expect(await explore({ ...program, setup: resetAndSetUp, stallTimeoutMs: 50 })).toEqual({
      schedules: 1,
      complete: true,
    });
  });
});

describe('partial searches', () => {
  const threeEach = { actors: { ann: reads(3), bob: reads(3) }, check, reduce: false };

  it.each([
    [{ maxSchedules: 19 }, { schedules: 19, complete: false }],
    [{ maxSchedules: 20 }, { schedules: 20, complete: true }],
    [{ maxPreemptions: 0 }, { schedules: 2, complete: false }],
    [{ maxPreemptions: 1 }, { schedules: 6, complete: false }],
    [{ maxPreemptions: 4 }, { schedules: 20, complete: true }],
    [
      { randomSeed: 1, maxSchedules: 50 },
      { schedules: 50, complete: false },
    ],
  ])('reports %j truthfully', async (options, report) => {
    expect(await explore({ ...threeEach, ...options })).toEqual(report);
  });

  it('finds the lost update with one preemption, and not with none', async () => {
    expect((await explore({ ...lostUpdate, maxPreemptions: 0 })).complete).toBe(false);
    expect(await failureOf({ ...lostUpdate, maxPreemptions: 1 })).toBeInstanceOf(RaceFoundError);
  });

  it('tries the same random schedules for the same seed', async () => {
    const ordersFor = async (randomSeed) => {
      const orders = [];
      const record = ({ server }) => orders.push(server.requests.map(({ url }) => url).join());
      await explore({ ...threeEach, check: record, randomSeed, maxSchedules: 10 });
      return orders;
    };
    expect(await ordersFor(1)).toEqual(await ordersFor(1));
    expect(await ordersFor(2)).not.toEqual(await ordersFor(1));
  });

  it('rejects when it cannot finish and nobody asked for a partial search', async () => {
    const search = exploreWithin({ systematic: 10, random: 5 }, threeEach);
    await expect(search).rejects.toBeInstanceOf(IncompleteSearchError);
    await expect(search).rejects.toThrow(/^15 schedules passed, but there are more.*maxPreemptions/);
  });

  it('tries random schedules before it gives up', async () => {
    await expect(exploreWithin({ systematic: 1, random: 20 }, lostUpdate)).rejects.toBeInstanceOf(RaceFoundError);
  });
});

describe('options', () => {
  it.each([
    [{ fault: ['lost-request'] }, "no option 'fault'"],
    [{ faults: ['lost'] }, "'faults' must be an array of 'lost-request'"],
    [{ actors: {} }, "'actors' must be an object of one or more functions"],
    [{ check: undefined }, "'check' must be a function"],
    [{ nodes: 0 }, "'nodes' must be from 1 to 9"],
    [{ maxSchedules: 0 }, "'maxSchedules' must be a whole number from 1 up"],
    [{ replay: 'ann.1' }, 'is not a replay token'],
    [{ replay: 'v2:ann.1' }, 'has version 2'],
  ])('refuses %j', async (options, message) => {
    await expect(explore({ ...guarded, ...options })).rejects.toThrow(message);
  });

  it("uses the 'server' rules unless told otherwise", async () => {
    const rules = new Set();
    await explore({ ...guarded, check: ({ server }) => rules.add(server.rules) });
    expect([...rules]).toEqual(['server']);
  });
});
