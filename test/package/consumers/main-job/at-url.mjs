import * as ravenkit from 'ravenkit';
import race from './race.cjs';

console.log(JSON.stringify(await race(ravenkit, new ravenkit.DocumentStore(process.argv[2], 'shop'))));
