import * as ravenkit from 'ravenkit';
import { createRavenServer } from 'ravenkit/mocks';
import { listen } from 'ravenkit/mocks/node';
import race from './race.cjs';

const listener = await listen(createRavenServer({ databases: ['shop'] }));
console.log(JSON.stringify(await race(ravenkit, new ravenkit.DocumentStore(listener.urls, 'shop'))));
await listener.close();
