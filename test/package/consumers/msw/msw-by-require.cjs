const { setupServer } = require('msw/node');
const ravenkit = require('ravenkit');
const { createRavenServer } = require('ravenkit/mocks');
const { ravenHandlers } = require('ravenkit/mocks/msw');
const race = require('./race.cjs');

const server = createRavenServer({ databases: ['shop'] });
const network = setupServer(...ravenHandlers(server));
network.listen({ onUnhandledRequest: 'error', onUnhandledFrame: 'error' });
race(ravenkit, new ravenkit.DocumentStore(server.urls, 'shop')).then((outcome) => {
  console.log(JSON.stringify(outcome));
  network.close();
});
