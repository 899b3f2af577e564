const ravenkit = require('ravenkit');
const { createRavenServer } = require('ravenkit/mocks');
const race = require('./race.cjs');

test('the second session loses, with fake timers on', async () => {
  jest.useFakeTimers();
  const outcome = await race(ravenkit, createRavenServer().createStore('shop'));
  expect(outcome).toMatchObject({ caughtByClass: true, balance: 30, receipts: { ann: true, bob: false } });
});
