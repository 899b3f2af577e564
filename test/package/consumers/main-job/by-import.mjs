import * as ravenkit from 'ravenkit';
import { createRavenServer } from 'ravenkit/mocks';
import race from './race.cjs';

console.log(JSON.stringify(await race(ravenkit, createRavenServer().createStore('shop'))));
