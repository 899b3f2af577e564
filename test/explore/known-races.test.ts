import { DeleteCompareExchangeValueOperation, PutCompareExchangeValueOperation } from 'ravenkit';
import { explore, RaceFoundError } from 'ravenkit/mocks';
import {
  CLUSTER_WIDE,
  Counter,
  counterProgram,
  failureOf,
  fulfilled,
  increment,
  OPTIMISTIC,
  put,
  valueOf,
} from './programs.js';

const adding =
  (options) =>
  ({ store }) =>
    increment(store, options);
const bothWith = (actor) => ({ ann: (context) => actor(context, 'ann'), bob: (context) => actor(context, 'bob') });

/** At least one doctor must stay on call. */
function onCall(options) {
  const leave = async ({ store }, name) => {
    const session = store.openSession(options);
    const doctors = await session.load(['ann', 'bob'], Counter);
    if (doctors.ann.value + doctors.bob.value === 2) doctors[name].value = 0;
    await session.saveChanges();
  };
  return {
    setup: ({ store }) => Promise.all(['ann', 'bob'].map((id) => put(store, id, { value: 1 }))),
    actors: bothWith(leave),
    check: async ({ store }) => expect((await valueOf(store, 'ann')) + (await valueOf(store, 'bob'))).toBe(1),
  };
}

const oneUser = ({ server }) => expect(server.database().documents({ collection: 'Users' })).toHaveLength(1);

async function signUpByQuery({ store }, name) {
  const session = store.openSession();
  if (await session.query({ collection: 'Users' }).whereEquals('email', 'kim@example.test').any()) return;
  await session.store({ email: 'kim@example.test' }, `users/${name}`, { collection: 'Users' });
  await session.saveChanges();
}

async function signUpInTransaction({ store }, name) {
  const session = store.openSession(CLUSTER_WIDE);
  session.advanced.clusterTransaction.createCompareExchangeValue('emails/kim', name);
  await session.store({ email: 'kim@example.test' }, `users/${name}`, { collection: 'Users' });
  await session.saveChanges();
}

const claiming = (options, nodes) => ({
  nodes,
  actors: bothWith(({ store }, name) => put(store, 'usernames/kim', { name }, options)),
  check: ({ results }) => expect(fulfilled(results)).toBe(1),
});

/** Both reserve an address of their own, and then want the same id. */
function reserving({ cleansUp }) {
  const signUp = async ({ store }, name) => {
    const { index } = await store.operations.send(new PutCompareExchangeValueOperation(`emails/${name}`, 'users/1', 0));
    await put(store, 'users/1', { name }, OPTIMISTIC).catch(async (error) => {
      if (cleansUp) await store.operations.send(new DeleteCompareExchangeValueOperation(`emails/${name}`, index));
      throw error;
    });
  };
  return {
    actors: bothWith(signUp),
    check: ({ server }) => expect(server.database().compareExchangeItems({ startsWith: 'emails/' })).toHaveLength(1),
  };
}

/** The saves that succeeded must all count, whether or not the lock was still held afterwards. */
function underLease(options, { workMs = 0, ...more }) {
  const actor = async ({ store, clock }) => {
    let saved = false;
    const work = async () => {
      const session = store.openSession(options);
      (await session.load('counters/1', Counter)).value++;
      if (workMs > 0) await clock.sleep(workMs);
      await session.saveChanges();
      saved = true;
    };
    await store.locks.withLock('counter', { leaseMs: 1000 }, work).catch((error) => {
      if (!/Lock|Concurrency/.test(error.name)) throw error;
    });
    return saved;
  };
  const check = async ({ store, results }) => expect(await valueOf(store)).toBe(results.ann.value + results.bob.value);
  return { ...counterProgram(actor), check, ...more };
}

function resending(add) {
  const ann = ({ store }) => add(store).catch(() => add(store));
  return { ...counterProgram(ann), actors: { ann }, faults: ['lost-request', 'lost-response'] };
}

async function patchIncrement(store) {
  const session = store.openSession();
  session.advanced.increment('counters/1', 'value', 1);
  await session.saveChanges();
}

function incrementOnce(store) {
  return store.transaction(async (session) => {
    const { 'counters/1': counter, receipt } = await session.load(['counters/1', 'receipt'], Counter);
    if (receipt) return;
    counter.value++;
    await session.store(new Counter(), 'receipt');
  });
}

const UNGUARDED = { ...CLUSTER_WIDE, disableAtomicDocumentWritesInClusterWideTransaction: true };

describe.each([
  ['a lost update', counterProgram(adding({})), counterProgram(adding(OPTIMISTIC)), 'unseen'],
  [
    'optimistic concurrency on one writer only',
    counterProgram(adding(OPTIMISTIC), adding({})),
    counterProgram(adding(OPTIMISTIC)),
    "overwriting ann's v2 unseen",
  ],
  [
    'a guarded writer beside a single-node one (AG-27)',
    counterProgram(adding(CLUSTER_WIDE), adding(OPTIMISTIC)),
    counterProgram(adding(CLUSTER_WIDE)),
    "cluster-wide, overwriting bob's v2 unseen",
  ],
  ['write skew (AG-31)', onCall(CLUSTER_WIDE), onCall({ optimisticConcurrencyMode: 'WritesAndReads' }), 'wrote bob v2'],
  [
    'uniqueness checked by query (QRY-8)',
    { actors: bothWith(signUpByQuery), check: oneUser },
    { actors: bothWith(signUpInTransaction), check: oneUser, faults: ['stale-index'] },
    'and found nothing',
  ],
  [
    'uniqueness checked by query under a lock, with a stale index',
    { actors: bothWith(signUpUnderLock), check: oneUser, faults: ['stale-index'] },
    { actors: bothWith(signUpUnderLock), check: oneUser },
    '[FAULT: the index was stale]',
  ],
  [
    'a username claimed on two nodes (REP-2)',
    claiming(OPTIMISTIC, 3),
    claiming(CLUSTER_WIDE, 3),
    "before ann's write on A had replicated",
  ],
  [
    'an email left reserved after a failed save',
    reserving({ cleansUp: false }),
    reserving({ cleansUp: true }),
    'was refused with ConcurrencyException: ann had written users/1',
  ],
  ['guards disabled (AG-30)', counterProgram(adding(UNGUARDED)), counterProgram(adding(CLUSTER_WIDE)), 'unseen'],
  [
    'a lease that expires under its slow holder',
    underLease({}, { workMs: 1500 }),
    underLease(CLUSTER_WIDE, { workMs: 1500 }),
    '00:00:01 passed, with 7 more tries',
  ],
  [
    'a lease that expires during a long pause',
    underLease({}, { faults: ['long-pause'] }),
    underLease(CLUSTER_WIDE, { faults: ['long-pause'] }),
    '01:00:00 passed [FAULT: a long pause]',
  ],
  [
    'an increment resent after a lost response',
    resending(patchIncrement),
    resending(incrementOnce),
    'the response was lost',
  ],
])('%s', (_, buggy, mended, told) => {
  it('is caught', async () => {
    const error = await failureOf(buggy);
    expect(error).toBeInstanceOf(RaceFoundError);
    expect(error.message).toMatch(/^check failed/);
    expect(error.timeline).toContain(told);
  });

  it('passes completely once mended', async () => {
    expect((await explore(mended)).complete).toBe(true);
  });
});

function signUpUnderLock(context, name) {
  return context.store.locks.withLock('sign-up', { leaseMs: 60_000 }, () => signUpByQuery(context, name));
}

it('finds no fault with the username claim on one node', async () => {
  expect(await explore(claiming(OPTIMISTIC, 1))).toEqual({ schedules: 2, complete: true });
});
