import type * as Ravenkit from 'ravenkit';
import { describeContract, type Topic } from './suite.js';
import type { Connection } from './transports.js';
import type { World } from './world.js';

/** One of the two clients. Programs are written once, against the names that both have. */
export interface Client {
  name: 'ravenkit' | 'official';
  sdk: typeof Ravenkit;
  /** A store that is not yet initialized, and that knows no server but `connection`. */
  createStore(connection: Connection, database: string): Ravenkit.DocumentStore;
  /** Resolves once the store has sent its last request. */
  dispose(store: Ravenkit.DocumentStore): Promise<void>;
}

export interface ClientWorld extends World {
  client: Client;
  sdk: Client['sdk'];
  /** On the test's own database. */
  readonly store: Ravenkit.DocumentStore;
  openStore(conventions?: object, database?: string): Ravenkit.DocumentStore;
  closeStore(store: Ravenkit.DocumentStore): Promise<void>;
  /** Picks what this client is expected to do where the two differ. Say why beside each use. */
  perClient<T>(expectations: Record<Client['name'], T>): T;
}

export type ClientTopic = Topic<ClientWorld>;

export function withClient(client: Client, world: World): ClientWorld {
  const open = new Set<Ravenkit.DocumentStore>();
  let main: Ravenkit.DocumentStore | undefined;

  function openStore(conventions = {}, database = world.db.name): Ravenkit.DocumentStore {
    const store = client.createStore(world.connection, database);
    Object.assign(store.conventions, conventions);
    store.initialize();
    open.add(store);
    world.defer(() => closeStore(store));
    return store;
  }

  async function closeStore(store: Ravenkit.DocumentStore): Promise<void> {
    if (open.delete(store)) await client.dispose(store);
  }

  return {
    ...world,
    client,
    sdk: client.sdk,
    get store() {
      return (main ??= openStore());
    },
    openStore,
    closeStore,
    perClient: (expectations) => expectations[client.name],
  };
}

export function describeClientContract(client: Client, topics: Record<string, ClientTopic>): void {
  describeContract({ topics, client: client.name, extend: (world) => withClient(client, world) });
}
