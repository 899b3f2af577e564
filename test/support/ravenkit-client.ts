import * as sdk from 'ravenkit';
import type { Client } from './clients.js';

export const ravenkitClient: Client = {
  name: 'ravenkit',
  sdk,
  createStore: ({ url, inProcess }, database) =>
    inProcess?.createStore(database) ?? new sdk.DocumentStore(url, database),
  dispose: (store) => store.dispose(),
};
