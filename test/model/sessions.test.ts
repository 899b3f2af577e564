import fc from 'fast-check';
import { ConcurrencyException, PutCompareExchangeValueOperation } from 'ravenkit';
import { createRavenServer } from 'ravenkit/mocks';
import { CLUSTER_WIDE, GUARDS_OFF, SINGLE_NODE } from '../support/sessions.js';
import { WireDatabase } from '../support/wire.js';
import { isClusterWide, Model, type Mode } from './model.js';

const SEED = 20_260_101;
const NAMES = ['a', 'b', 'c'];
const OPTIONS: Record<Mode, object> = {
  guarded: CLUSTER_WIDE,
  'guards off': GUARDS_OFF,
  'last write wins': SINGLE_NODE,
  optimistic: { optimisticConcurrencyMode: 'Writes' },
};

class Counter {
  count = 0;
}

/** Each step is taken by one of three workers. `weights` says how often each action comes up. */
function programs(modes: Mode[], weights: Record<string, number>) {
  const step = fc.record({
    worker: fc.nat(2),
    action: fc.oneof(
      ...Object.entries(weights).map(([action, weight]) => ({ arbitrary: fc.constant(action), weight })),
    ),
    name: fc.constantFrom(...NAMES),
    /** Used if the worker has no open session. */
    mode: fc.constantFrom(...modes),
  });
  return fc.array(step, { maxLength: 60, size: 'max' });
}

function start(rules) {
  const server = createRavenServer({ rules, onDivergence: () => undefined });
  return { store: server.createStore('shop'), db: new WireDatabase(server.fetch, server.urls[0], 'shop') };
}

async function trySave(session) {
  try {
    await session.saveChanges();
    return true;
  } catch (error) {
    if (error instanceof ConcurrencyException) return false;
    throw error;
  }
}

async function increment(session, id) {
  const counter = (await session.load(id, Counter)) ?? new Counter();
  if (counter.count++ === 0) await session.store(counter, id);
  return counter.count;
}

/** Each action does one thing to a real session and to its model, and checks that both read the same. */
const ACTIONS = {
  async read({ model, real, shadow }, id) {
    const view = model.loadDocument(shadow, id);
    expect((await real.load(id, Counter))?.count ?? 0).toBe(view.count);
  },
  async increment({ model, real, shadow }, id) {
    const view = model.loadDocument(shadow, id);
    if (view.pending === 'delete') return;
    view.pending = 'put';
    expect(await increment(real, id)).toBe(++view.count);
  },
  async delete({ model, real, shadow }, id) {
    const view = model.loadDocument(shadow, id);
    const counter = await real.load(id, Counter);
    if (view.stamp === 0 || view.pending === 'delete') return;
    Object.assign(view, { pending: 'delete', count: 0 });
    await real.delete(counter);
  },
  async incrementItem({ model, real, shadow }, key) {
    if (!isClusterWide(shadow.mode)) return;
    const view = model.loadItem(shadow, key);
    if (view.pending === 'delete') return;
    const items = real.advanced.clusterTransaction;
    const item = (await items.getCompareExchangeValue(key)) ?? items.createCompareExchangeValue(key, 0);
    view.pending = 'put';
    expect(++item.value).toBe(++view.count);
  },
  async deleteItem({ model, real, shadow }, key) {
    if (!isClusterWide(shadow.mode)) return;
    const view = model.loadItem(shadow, key);
    const item = await real.advanced.clusterTransaction.getCompareExchangeValue(key);
    if (view.stamp === 0 || view.pending === 'delete') return;
    view.pending = 'delete';
    real.advanced.clusterTransaction.deleteCompareExchangeValue(item);
  },
  async createItemOutside({ model, store }, key) {
    const { successful } = await store.operations.send(new PutCompareExchangeValueOperation(key, 100, 0));
    expect(successful).toBe(model.createItem(key, 100));
  },
};

/** Compares all that is stored with the model. `indexes` holds the index that each earlier stamp was seen to get. */
async function expectSameState(db, model, indexes: Map<number, number>) {
  const { documents, items } = await db.contents();
  const counts = (versions) => Object.fromEntries([...versions].map(([name, { count }]) => [name, count]));
  expect(Object.fromEntries(documents.map((it) => [it['@metadata']['@id'], it.count]))).toEqual(
    counts(model.documents),
  );
  expect(Object.fromEntries(items.map(({ Key, Value }) => [Key, Value.Object]))).toEqual({
    ...counts(model.items),
    ...Object.fromEntries([...model.guards.keys()].map((id) => [`rvn-atomic/${id}`, { Id: id }])),
  });

  for (const { Key, Index } of items) {
    const stamp = model.items.get(Key)?.stamp ?? model.guards.get(Key.replace('rvn-atomic/', ''));
    if (!indexes.has(stamp)) {
      expect(Index).toBeGreaterThan(Math.max(0, ...indexes.values()));
      indexes.set(stamp, Index);
    }
    expect(Index).toBe(indexes.get(stamp));
  }
}

describe.each(['documented', 'server'] as const)("under the '%s' rules", (rules) => {
  test('saves succeed or fail whole as the model says, and indexes only rise (CT-15, CX-30, DOC-21)', async () => {
    const modes = Object.keys(OPTIONS) as Mode[];
    const weights = {
      increment: 7,
      save: 6,
      delete: 2,
      read: 1,
      incrementItem: 2,
      deleteItem: 1,
      createItemOutside: 1,
    };
    const outcomes = new Set<string>();

    const property = fc.asyncProperty(programs(modes, weights), async (steps) => {
      const { store, db } = start(rules);
      const model = new Model(rules);
      const indexes = new Map();
      const workers = [];
      for (const { worker, action, name, mode } of steps) {
        const shadow = { mode, documents: new Map(), items: new Map() };
        const current = (workers[worker] ??= { model, store, shadow, real: store.openSession(OPTIONS[mode]) });
        if (action === 'save') {
          const saved = await trySave(current.real);
          expect(saved).toBe(model.save(current.shadow));
          outcomes.add(`${current.shadow.mode}: ${saved}`);
          // Some sessions carry on after a save, with what they have tracked.
          if (!saved || name !== 'a') workers[worker] = undefined;
        } else {
          await ACTIONS[action](current, name);
        }
        if (action === 'save' || action === 'createItemOutside') await expectSameState(db, model, indexes);
      }
    });

    await fc.assert(property, { seed: SEED, numRuns: 100 });
    expect([...outcomes].sort()).toEqual(modes.flatMap((mode) => [`${mode}: false`, `${mode}: true`]).sort());
  });

  /** Every acknowledged increment must be in the stored counts. This needs no model. */
  function losesNoUpdate(mode: Mode) {
    return fc.asyncProperty(programs([mode], { increment: 3, save: 2 }), async (steps) => {
      const { store, db } = start(rules);
      const acknowledged = {};
      const workers = [];
      for (const { worker, action, name } of steps) {
        const { session, ids } = (workers[worker] ??= { session: store.openSession(OPTIONS[mode]), ids: [] });
        if (action === 'increment') {
          await increment(session, name);
          ids.push(name);
          continue;
        }
        if (await trySave(session)) for (const id of ids) acknowledged[id] = (acknowledged[id] ?? 0) + 1;
        workers[worker] = undefined;
      }
      const { documents } = await db.contents();
      expect(Object.fromEntries(documents.map((it) => [it['@metadata']['@id'], it.count]))).toEqual(acknowledged);
    });
  }

  test.each(['guarded', 'optimistic'] as const)('%s writers lose no update (AG-12, DOC-28)', (mode) =>
    fc.assert(losesNoUpdate(mode), { seed: SEED, numRuns: 60 }),
  );

  test.each(['guards off', 'last write wins'] as const)('the same programs lose one with %s', async (mode) => {
    const { errorInstance } = await fc.check(losesNoUpdate(mode), { seed: SEED, numRuns: 60, endOnFailure: true });
    expect(errorInstance).toMatchObject({ matcherResult: { name: 'toEqual', pass: false } });
  });
});
