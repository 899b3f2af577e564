const race = require('./race.cjs');

/** Tests of the in-process path, for any runner. The modules are passed in as that runner resolves them. */
module.exports = function inProcessSuite({ test, expect, ravenkit, mocks: { createRavenServer, explore } }) {
  const openAccounts = (store) =>
    store.transaction(async (session) => {
      await session.store({ balance: 100 }, 'accounts/1', { collection: 'Accounts' });
      await session.store({ balance: 5 }, 'accounts/2', { collection: 'Accounts' });
    });
  const addTen = async (session) => ((await session.load('accounts/1')).balance += 10);
  const balanceOn = (server) => server.database().document('accounts/1').balance;

  test('the timers are fake', () => {
    expect(setTimeout).toHaveProperty('clock');
  });

  test('the second of two racing sessions loses', async () => {
    const outcome = await race(ravenkit, createRavenServer().createStore('shop'));
    expect(outcome).toMatchObject({ caughtByClass: true, balance: 30, receipts: { ann: true, bob: false } });
  });

  test('transactions that conflict pause and retry', async () => {
    const server = createRavenServer();
    const store = server.createStore();
    await openAccounts(store);
    await Promise.all([1, 2, 3].map(() => store.transaction(addTen)));
    expect(balanceOn(server)).toBe(130);
    expect(server.requests.map(({ status }) => status)).toContain(409);
  });

  test('a lock makes its holders take turns', async () => {
    const server = createRavenServer();
    const store = server.createStore();
    await openAccounts(store);
    const depositUnchecked = async () => {
      const session = store.openSession();
      await addTen(session);
      await session.saveChanges();
    };
    await Promise.all([1, 2, 3].map(() => store.locks.withLock('till', { leaseMs: 60_000 }, depositUnchecked)));
    expect(balanceOn(server)).toBe(130);
  });

  test('a waiter times out on a held lock, and takes over an abandoned one', async () => {
    const { locks } = createRavenServer().createStore();
    const abandoned = await locks.acquire('till', { leaseMs: 60_000 });
    await expect(locks.acquire('till', { leaseMs: 1000, timeoutMs: 50 })).rejects.toThrow(
      ravenkit.RavenTimeoutException,
    );
    expect((await locks.acquire('till', { leaseMs: 1000 })).index).toBeGreaterThan(abandoned.index);
    await expect(abandoned.release()).rejects.toThrow(ravenkit.LockLostError);
  });

  test('a query filters and sorts', async () => {
    const store = createRavenServer().createStore();
    await openAccounts(store);
    const accounts = () => store.openSession().query({ collection: 'Accounts' }).waitForNonStaleResults();
    expect(await accounts().orderBy('balance', 'Long').all()).toMatchObject([{ balance: 5 }, { balance: 100 }]);
    expect(await accounts().whereGreaterThan('balance', 50).all()).toMatchObject([{ id: 'accounts/1' }]);
  });

  test('a class, a date and text beyond ASCII come back, under a generated id', async () => {
    class Visit {
      guest = 'Zoë 🐦';
      at = new Date(86_400_000);
    }
    const store = createRavenServer().createStore();
    await store.transaction((session) => session.store(new Visit()));
    const visit = await store.openSession().load('visits/1-A', Visit);
    expect(visit).toBeInstanceOf(Visit);
    expect(visit).toMatchObject({ ...new Visit(), id: 'visits/1-A' });
  });

  test('explore finds a lost update, and none once it is a transaction', async () => {
    const exploring = (deposit) =>
      explore({
        setup: ({ store }) => openAccounts(store),
        actors: { ann: deposit, bob: deposit },
        check: ({ server }) => expect(balanceOn(server)).toBe(120),
      });
    const careless = async ({ store }) => {
      const session = store.openSession();
      await addTen(session);
      await session.saveChanges();
    };
    await expect(exploring(careless)).rejects.toMatchObject({ name: 'RaceFoundError' });
    expect(await exploring(({ store }) => store.transaction(addTen))).toMatchObject({ complete: true });
  });
};
