/** What `consumers/main-job/race.cjs` must find, whichever way it reaches the server. */
export const RACE_OUTCOME = {
  error: 'ClusterTransactionConcurrencyException',
  caughtByClass: true,
  violated: ['rvn-atomic/accounts/1'],
  balance: 30,
  receipts: { ann: true, bob: false },
  guardRose: true,
};
