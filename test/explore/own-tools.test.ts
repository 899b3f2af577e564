import { explore, RaceFoundError } from 'ravenkit/mocks';
import * as emails from '../../examples/recipes/email-in-transaction.js';
import { Printer, printJob } from '../../examples/recipes/printer.js';
import { Account, openAccount, transfer } from '../../examples/recipes/transfer.js';
import { claimUsername } from '../../examples/recipes/username.js';
import { CLUSTER_WIDE, Counter, counterProgram, failureOf, fulfilled, increment, valueOf } from './programs.js';

const NETWORK_FAULTS = ['lost-request', 'lost-response'];
const endsAt =
  (total) =>
  async ({ store }) =>
    expect(await valueOf(store)).toBe(total);

async function expectProof(options) {
  const report = await explore(options);
  expect(report.complete).toBe(true);
  expect(report.schedules).toBeGreaterThan(1);
}

describe('transaction', () => {
  const add =
    (options?) =>
    ({ store }) =>
      store.transaction(async (session) => void (await session.load('counters/1', Counter)).value++, options);

  it('counts all of three increments', () =>
    expectProof({ ...counterProgram(add()), actors: { ann: add(), bob: add(), cy: add() }, check: endsAt(3) }));

  it('counts each increment once when messages are lost (CX-33, CT-36)', () =>
    expectProof({ ...counterProgram(add()), check: endsAt(2), faults: NETWORK_FAULTS, maxFaults: 2 }));

  it('counts each increment once on three nodes of which one may go down', () =>
    expectProof({ ...counterProgram(add()), check: endsAt(2), nodes: 3, faults: ['node-down'] }));

  it('never counts one twice in single-node mode, where an outcome can be unknown', () =>
    expectProof({
      ...counterProgram(add({ transactionMode: 'SingleNode' })),
      faults: NETWORK_FAULTS,
      check: async ({ store, results }) => expect([fulfilled(results), 2]).toContain(await valueOf(store)),
    }));

  it('protects only one node in single-node mode (REP-2)', async () => {
    const error = await failureOf({ ...counterProgram(add({ transactionMode: 'SingleNode' })), nodes: 2 });
    expect(error).toBeInstanceOf(RaceFoundError);
  });
});

describe('locks', () => {
  const UNGUARDED = { ...CLUSTER_WIDE, disableAtomicDocumentWritesInClusterWideTransaction: true };
  const add =
    (options) =>
    ({ store }) =>
      store.locks.withLock('counter', { leaseMs: 60_000 }, () => increment(store, options));

  it('keep three unprotected increments apart', () =>
    expectProof({ ...counterProgram(add({})), actors: { ann: add({}), bob: add({}), cy: add({}) }, check: endsAt(3) }));

  it('keep them apart when messages are lost', () =>
    expectProof({ ...counterProgram(add(UNGUARDED)), check: endsAt(2), faults: NETWORK_FAULTS }));

  it('do not make single-node writes replicate (REP-1)', async () => {
    expect(await failureOf({ ...counterProgram(add({})), nodes: 2 })).toBeInstanceOf(RaceFoundError);
  });
});

describe('the recipes', () => {
  it('give a username to exactly one of two', () =>
    expectProof({
      actors: {
        ann: ({ store }) => claimUsername(store, 'kim', 'ann'),
        bob: ({ store }) => claimUsername(store, 'kim', 'bob'),
      },
      check: ({ results }) => expect([results.ann.value, results.bob.value].sort()).toEqual([false, true]),
      nodes: 2,
      faults: NETWORK_FAULTS,
    }));

  it('keep reservations and users in step', () =>
    expectProof({
      setup: ({ store }) => emails.signUp(store, 'users/ann', 'old'),
      actors: {
        ann: ({ store }) => emails.changeEmail(store, 'users/ann', 'new'),
        bob: ({ store }) => emails.signUp(store, 'users/bob', 'new'),
      },
      check: ({ server, results }) => {
        const reserved = server.database().compareExchangeItems({ startsWith: 'emails/' });
        const users = server.database().documents({ collection: 'Users' });
        expect(fulfilled(results)).toBe(1);
        expect(reserved.map(({ key }) => key)).toEqual(users.map(({ email }) => `emails/${email}`).sort());
      },
    }));

  it('never overdraw an account', () => {
    const pay =
      (reference) =>
      ({ store }) =>
        transfer(store, { reference, from: 'ann', to: 'bob', cents: 70 });
    return expectProof({
      setup: ({ store }) => Promise.all([openAccount(store, 'ann', 100), openAccount(store, 'bob', 0)]),
      actors: { rent: pay('rent'), gift: pay('gift') },
      check: async ({ store, results }) => {
        const { ann, bob } = await store.openSession().load(['ann', 'bob'], Account);
        expect([fulfilled(results), ann.cents, bob.cents]).toEqual([1, 30, 70]);
      },
      faults: NETWORK_FAULTS,
    });
  });

  it('never mix two print jobs', () => {
    let printer;
    const print =
      (pages) =>
      ({ store }) =>
        printJob(store, printer, [...pages]);
    return expectProof({
      setup: () => void (printer = new Printer('hall')),
      actors: { ann: print('ab'), bob: print('xy') },
      check: () => expect(['abxy', 'xyab']).toContain(printer.pages.join('')),
      reduce: false,
    });
  });
});
