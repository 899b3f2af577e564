import type { Model, OrderShape } from './orders.js';

/** What both clients' stores have in common, as far as the benchmarks go. */
export interface AnyStore {
  conventions: { registerEntityType(type: never): unknown };
  openSession(options: { transactionMode: 'ClusterWide' }): {
    load(ids: string[], type?: never): Promise<Record<string, object | null>>;
    store(entity: object, id: string): Promise<void>;
    saveChanges(): Promise<void>;
  };
}

const CLUSTER_WIDE = { transactionMode: 'ClusterWide' } as const;

export async function createOrders(store: AnyStore, model: Model, ids: readonly string[]): Promise<void> {
  for (const type of model.classes) store.conventions.registerEntityType(type as never);
  for (let start = 0; start < ids.length; start += 1000) {
    const session = store.openSession(CLUSTER_WIDE);
    for (const [place, id] of ids.slice(start, start + 1000).entries())
      await session.store(model.create(start + place), id);
    await session.saveChanges();
  }
}

/** Loads the orders, changes the first `changed` of them and saves, cluster-wide. Gives the first one's new freight. */
export async function changeOrders(
  store: AnyStore,
  model: Model,
  ids: string[],
  changed = ids.length,
): Promise<number> {
  const session = store.openSession(CLUSTER_WIDE);
  const orders = Object.values(await session.load(ids, model.type as never)) as OrderShape[];
  for (const order of orders.slice(0, changed)) order.freight++;
  await session.saveChanges();
  return orders[0]?.freight ?? NaN;
}
