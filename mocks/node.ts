/**
 * Serves a reference server over real sockets, for code that runs in another process or in a browser, and seeds
 * one from files.
 * @module ravenkit/mocks/node
 */
export { loadFixtures } from './files/fixtures.js';
export { listen, type Listener } from './listener/listen.js';
export type { ListenOptions } from './listener/options.js';
