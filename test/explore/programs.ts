import { Collection } from 'ravenkit';
import { explore } from 'ravenkit/mocks';

@Collection('Counters')
export class Counter {
  value = 0;
}

export const CLUSTER_WIDE = { transactionMode: 'ClusterWide' };
export const OPTIMISTIC = { useOptimisticConcurrency: true };

export async function put(store, id, fields = {}, options = {}) {
  const session = store.openSession(options);
  await session.store(Object.assign(new Counter(), fields), id);
  await session.saveChanges();
}

export async function valueOf(store, id = 'counters/1') {
  return (await store.openSession().load(id, Counter))?.value ?? null;
}

/** Two requests: a load and a save. */
export async function increment(store, options = {}, id = 'counters/1') {
  const session = store.openSession(options);
  (await session.load(id, Counter)).value++;
  await session.saveChanges();
}

export const fulfilled = (results) => Object.values(results).filter(({ status }) => status === 'fulfilled').length;

/** Two actors add to one counter, which must end at the number of those that succeeded. */
export function counterProgram(ann, bob = ann) {
  return {
    setup: ({ store }) => put(store, 'counters/1', {}, CLUSTER_WIDE),
    actors: { ann, bob },
    check: async ({ store, results }) => expect(await valueOf(store)).toBe(fulfilled(results)),
  };
}

export const lostUpdate = counterProgram(({ store }) => increment(store));

export function failureOf(options) {
  return explore(options).then(
    (report) => Promise.reject(new Error(`Nothing was found in ${report.schedules} schedules.`)),
    (error) => error,
  );
}
