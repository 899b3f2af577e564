import { createRavenServer } from 'ravenkit/mocks';
import { listen } from 'ravenkit/mocks/node';

const listener = await listen(createRavenServer({ databases: ['shop'] }), { port: 0, cors: process.argv.slice(2) });
console.log(`Server available on: ${listener.url}`);
