import { setupServer } from 'msw/node';
import type { RavenServer } from 'ravenkit/mocks';
import { ravenHandlers } from 'ravenkit/mocks/msw';
import { listen } from 'ravenkit/mocks/node';
import type { Fetch } from './wire.js';

export type TransportName = 'in process' | 'msw' | 'socket';

/** An open way to one server. */
export interface Connection {
  transport: TransportName;
  url: string;
  fetch: Fetch;
  /** Set if nothing answers at `url`, so that a client has to be handed the server itself. */
  inProcess?: RavenServer;
  close?(): Promise<void> | void;
}

export interface Transport {
  name: TransportName;
  /** Registers the Jest hooks that the transport needs, inside its `describe`. */
  prepare?(): void;
  connect(server: RavenServer): Promise<Connection> | Connection;
}

/** Looks `fetch` up at each call, because MSW replaces it. */
export const networkFetch: Fetch = (url, init) => fetch(url, init);

const interceptor = setupServer();

export const TRANSPORTS: readonly Transport[] = [
  {
    name: 'in process',
    connect: (server) => ({ transport: 'in process', url: server.urls[0], fetch: server.fetch, inProcess: server }),
  },
  {
    name: 'msw',
    prepare() {
      beforeAll(() => interceptor.listen({ onUnhandledRequest: 'error' }));
      afterAll(() => interceptor.close());
    },
    connect(server) {
      interceptor.use(...ravenHandlers(server));
      return { transport: 'msw', url: server.urls[0], fetch: networkFetch, close: () => interceptor.resetHandlers() };
    },
  },
  {
    name: 'socket',
    async connect(server) {
      const listener = await listen(server, { port: 0 });
      return { transport: 'socket', url: listener.url, fetch: networkFetch, close: () => listener.close() };
    },
  },
];
