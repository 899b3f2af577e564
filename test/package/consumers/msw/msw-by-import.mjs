import { setupServer } from 'msw/node';
import * as ravenkit from 'ravenkit';
import { createRavenServer } from 'ravenkit/mocks';
import { ravenHandlers } from 'ravenkit/mocks/msw';
import race from './race.cjs';

const server = createRavenServer({ databases: ['shop'] });
const network = setupServer(...ravenHandlers(server));
network.listen({ onUnhandledRequest: 'error', onUnhandledFrame: 'error' });
console.log(JSON.stringify(await race(ravenkit, new ravenkit.DocumentStore(server.urls, 'shop'))));
network.close();
