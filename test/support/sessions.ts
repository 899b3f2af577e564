import { User } from './models.js';

export const CLUSTER_WIDE = { transactionMode: 'ClusterWide' } as const;
export const GUARDS_OFF = { ...CLUSTER_WIDE, disableAtomicDocumentWritesInClusterWideTransaction: true } as const;
export const SINGLE_NODE = { transactionMode: 'SingleNode' } as const;

/** Runs `work` in a new session and saves it. */
export async function inSession(store, options, work) {
  const session = store.openSession(options);
  await work(session);
  await session.saveChanges();
}

/** Stores a new user without loading the id first. */
export function createUser(store, options, id, name = 'Ann') {
  return inSession(store, options, (session) => session.store(new User(name), id));
}

/** A session that has loaded a user and renamed them, and has yet to save. */
export async function renaming(store, options, id, name) {
  const session = store.openSession(options);
  (await session.load(id, User)).name = name;
  return session;
}

export async function renameUser(store, options, id, name) {
  await (await renaming(store, options, id, name)).saveChanges();
}

export function deleteUser(store, options, id) {
  return inSession(store, options, async (session) => session.delete(await session.load(id, User)));
}

/** What `work` threw or rejected with. The official client has no error classes, so errors are known by name. */
export async function expectFailure(work, name: string | RegExp) {
  let error;
  try {
    await (typeof work === 'function' ? work() : work);
  } catch (thrown) {
    error = thrown;
  }
  const expected = typeof name === 'string' ? name : expect.stringMatching(name);
  expect({ name: error?.name, message: error?.message }).toEqual({ name: expected, message: expect.any(String) });
  return error;
}

export function expectConflict(session) {
  return expectFailure(session.saveChanges(), 'ConcurrencyException');
}

export function expectClusterConflict(session) {
  return expectFailure(session.saveChanges(), 'ClusterTransactionConcurrencyException');
}
