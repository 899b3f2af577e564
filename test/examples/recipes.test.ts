import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { ConcurrencyException, LockLostError, OutcomeUnknownError } from 'ravenkit';
import { createRavenServer } from 'ravenkit/mocks';
import * as byOperation from '../../examples/recipes/email-by-operation.js';
import { changeEmail, deleteUser, signUp } from '../../examples/recipes/email-in-transaction.js';
import { Printer, printJob } from '../../examples/recipes/printer.js';
import { InsufficientFundsError, openAccount, transfer } from '../../examples/recipes/transfer.js';
import { claimUsername } from '../../examples/recipes/username.js';
import { EmailTakenError } from '../../examples/recipes/users.js';

let server, store, shop;
beforeEach(() => {
  server = createRavenServer({ rules: 'server' });
  store = server.createStore('shop');
  shop = server.database('shop');
});

const reservations = () =>
  Object.fromEntries(shop.compareExchangeItems({ startsWith: 'emails/' }).map(({ key, value }) => [key, value]));
const failuresOf = async (calls) => (await Promise.allSettled(calls)).flatMap(({ reason }) => reason ?? []);

describe.each([
  ['by operation', byOperation.signUp],
  ['in a transaction', signUp],
])('reserving an email %s', (_name, register) => {
  test('lets one of several racing users have it, in any spelling', async () => {
    const spellings = ['a@x.test', 'A@X.test', ' a@x.test '];
    const failures = await failuresOf(spellings.map((email, n) => register(store, `users/${n}`, email)));
    expect(failures).toEqual([expect.any(EmailTakenError), expect.any(EmailTakenError)]);
    const users = shop.documents({ collection: 'Users' });
    expect(users).toHaveLength(1);
    expect(reservations()).toEqual({ 'emails/a@x.test': users[0]['@metadata']['@id'] });
  });

  test('leaves no reservation when the user cannot be saved', async () => {
    await register(store, 'users/ann', 'a@x.test');
    await expect(register(store, 'users/ann', 'b@x.test')).rejects.toThrow(/users\/ann/);
    expect(reservations()).toEqual({ 'emails/a@x.test': 'users/ann' });
  });
});

describe('the clean-up of a reservation by operation', () => {
  test('keeps the address when the save may have been applied', async () => {
    server.failRequest('lost-response', { path: '/bulk_docs' });
    await expect(byOperation.signUp(store, 'users/ann', 'a@x.test')).rejects.toThrow(OutcomeUnknownError);
    expect(shop.document('users/ann').email).toBe('a@x.test');
    expect(reservations()).toEqual({ 'emails/a@x.test': 'users/ann' });
  });

  test('reports both errors when it fails too', async () => {
    await byOperation.signUp(store, 'users/ann', 'a@x.test');
    server.failRequest('lost-request', { method: 'DELETE' });
    const impatient = server.createStore('shop', { maxAttempts: 1 });
    await expect(byOperation.signUp(impatient, 'users/ann', 'b@x.test')).rejects.toMatchObject({
      errors: [expect.any(ConcurrencyException), expect.any(OutcomeUnknownError)],
    });
  });
});

describe('an email reserved in a transaction', () => {
  beforeEach(() => signUp(store, 'users/ann', 'a@x.test'));

  test('follows racing changes, leaving only the last address reserved', async () => {
    await Promise.all(['b@x.test', 'c@x.test'].map((email) => changeEmail(store, 'users/ann', email)));
    const { email } = shop.document('users/ann');
    expect(email).not.toBe('a@x.test');
    expect(reservations()).toEqual({ [`emails/${email}`]: 'users/ann' });
  });

  test('is not reported as taken when the same change is made twice at once', async () => {
    const held = server.holdRequest({ path: '/cmpxchg' });
    const slower = changeEmail(store, 'users/ann', 'b@x.test');
    await held.arrived;
    await changeEmail(store, 'users/ann', 'b@x.test');
    held.release();
    await slower;
    expect(reservations()).toEqual({ 'emails/b@x.test': 'users/ann' });
  });

  test('stays when the new address is taken, or differs only in case', async () => {
    await signUp(store, 'users/bob', 'b@x.test');
    await expect(changeEmail(store, 'users/ann', 'b@x.test')).rejects.toThrow(EmailTakenError);
    await changeEmail(store, 'users/ann', 'A@x.test');
    expect(shop.document('users/ann').email).toBe('A@x.test');
    expect(reservations()).toEqual({ 'emails/a@x.test': 'users/ann', 'emails/b@x.test': 'users/bob' });
  });

  test('is released with its user, also against a racing change', async () => {
    const held = server.holdRequest({ path: '/bulk_docs' });
    const deleting = deleteUser(store, 'users/ann');
    await held.arrived;
    await changeEmail(store, 'users/ann', 'b@x.test');
    held.release();
    await deleting;
    expect(shop.documents()).toEqual([]);
    expect(shop.compareExchangeItems()).toEqual([]);
  });
});

describe('a username', () => {
  test('goes to one of those who claim it at once, and stays theirs', async () => {
    const claims = await Promise.all(['kim', 'Kim', 'KIM'].map((name, n) => claimUsername(store, name, `users/${n}`)));
    expect(claims.filter(Boolean)).toHaveLength(1);
    const winner = `users/${claims.indexOf(true)}`;
    expect(shop.document('usernames/kim').userId).toBe(winner);
    expect(await claimUsername(store, 'kim', winner)).toBe(true);
  });

  test.each(['', 'kim/', 'kim|'])('%j is refused, since the server would complete that id', async (name) => {
    await expect(claimUsername(store, name, 'users/1')).rejects.toThrow(RangeError);
  });
});

describe('a shared printer', () => {
  test('keeps the pages of each job together', async () => {
    const printer = new Printer('hall');
    await Promise.all([...'abc'].map((job) => printJob(server.createStore('shop'), printer, [job, job, job])));
    expect(
      printer.pages
        .join('')
        .match(/(.)\1\1/g)
        .sort(),
    ).toEqual(['aaa', 'bbb', 'ccc']);
  });

  test('refuses the page of a holder that stalled past its lease', async () => {
    const printer = new Printer('hall');
    const stalling = {
      name: 'hall',
      async print(page, token) {
        server.clock.advance(30_000);
        await printJob(store, printer, ['prompt']);
        await printer.print(page, token);
      },
    };
    const error = await printJob(store, stalling, ['late']).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(LockLostError);
    expect(error.cause.message).toMatch(/out of date/);
    expect(printer.pages).toEqual(['prompt']);
  });
});

describe('a transfer', () => {
  const order = { reference: 'rent', from: 'accounts/ann', to: 'accounts/bob', cents: 70 };
  const balances = () => shop.documents({ collection: 'Accounts' }).map(({ cents }) => cents);
  beforeEach(() => Promise.all([openAccount(store, order.from, 100), openAccount(store, order.to, 0)]));

  test('never overdraws an account', async () => {
    const failures = await failuresOf([transfer(store, order), transfer(store, { ...order, reference: 'gift' })]);
    expect(failures).toEqual([expect.any(InsufficientFundsError)]);
    expect(balances()).toEqual([30, 70]);
  });

  test('can be repeated after an unknown outcome', async () => {
    server.failRequest('lost-response', { path: '/bulk_docs' });
    await expect(transfer(server.createStore('shop', { maxAttempts: 1 }), order)).rejects.toThrow(OutcomeUnknownError);
    expect(await transfer(store, order)).toBe(false);
    expect(balances()).toEqual([30, 70]);
  });

  test.each([{ cents: -5 }, { cents: 0.5 }, { to: 'accounts/nobody' }])('with %j moves nothing', async (change) => {
    await expect(transfer(store, { ...order, ...change })).rejects.toThrow(/whole number|does not exist/);
    expect(balances()).toEqual([100, 0]);
  });
});

test.each([
  ['email-by-operation', /her address: refused.*her id: refused.*free again: done/s],
  ['email-in-transaction', /her address: refused.*tries again: done.*last address: done/s],
  ['username', /Ann: true, Bob: false/],
  ['printer', /Ann 1, Ann 2, Bob 1, Bob 2/],
  ['transfer', /Ann has 30, Bob has 70/],
])('%s runs as a script', async (name, output) => {
  const { stdout } = await promisify(execFile)(process.execPath, ['--import', 'tsx', `examples/recipes/${name}.ts`]);
  expect(stdout).toMatch(output);
});
