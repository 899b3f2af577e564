import { once } from 'node:events';
import * as sdk from 'ravendb';
import type { Client } from './clients.js';

/** Kept apart from the rest of the support code, because it takes seconds to load. */
export const officialClient: Client = {
  name: 'official',
  sdk,
  createStore(connection, database) {
    const store = new sdk.DocumentStore(connection.url, database);
    if (connection.transport === 'in process') store.conventions.customFetch = connection.fetch;
    // Jest denies the client its `import('undici')`, so it passes `dispatcher: null`, which Node's fetch rejects.
    if (connection.transport === 'socket') {
      store.conventions.customFetch = (url, init) => fetch(url, { ...init, dispatcher: undefined, redirect: 'manual' });
    }
    return store;
  },
  async dispose(store) {
    // It returns its HiLo ranges in the background, which must not outlive the server or its handlers.
    const disposed = once(store, 'executorsDisposed');
    store.dispose();
    await disposed;
  },
};
