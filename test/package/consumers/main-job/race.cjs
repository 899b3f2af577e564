/** Two cluster-wide sessions withdraw from one account, each with a receipt. `ravenkit` is the module under test. */
module.exports = async function race(ravenkit, store) {
  class Account {
    balance = 100;
  }
  class Receipt {
    amount = 70;
  }
  const open = () => store.openSession({ transactionMode: ravenkit.TransactionMode.ClusterWide });
  const guard = () => store.operations.send(new ravenkit.GetCompareExchangeValueOperation('rvn-atomic/accounts/1'));

  const setup = open();
  await setup.store(new Account(), 'accounts/1');
  await setup.saveChanges();
  const guardBefore = await guard();

  const sessions = { ann: open(), bob: open() };
  for (const [name, session] of Object.entries(sessions)) {
    const account = await session.load('accounts/1', Account);
    account.balance -= 70;
    await session.store(new Receipt(), `receipts/${name}`);
  }
  await sessions.ann.saveChanges();
  const error = await sessions.bob.saveChanges().catch((thrown) => thrown);

  const check = open();
  return {
    error: error?.name,
    caughtByClass: error instanceof ravenkit.ConcurrencyException,
    violated: error?.concurrencyViolations.map(({ id }) => id),
    balance: (await check.load('accounts/1', Account)).balance,
    receipts: { ann: await check.advanced.exists('receipts/ann'), bob: await check.advanced.exists('receipts/bob') },
    guardRose: (await guard()).index > guardBefore.index,
  };
};
