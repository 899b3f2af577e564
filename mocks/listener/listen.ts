import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { InvalidOperationException } from '../../src/index.js';
import type { RavenServer } from '../index.js';
import { Inspector } from '../inspector/inspector.js';
import { checkOption } from '../check-option.js';
import { reachableHostname, urlHost } from './addresses.js';
import { NodeEndpoint } from './node-endpoint.js';
import { settingsFrom, type ListenOptions } from './options.js';

/** A reference server's open ports. */
export interface Listener {
  /** The address of the first node, such as `http://127.0.0.1:41234`. */
  readonly url: string;
  /** The address of each node, in the order of `server.urls`. */
  readonly urls: string[];
  /** Frees the ports and drops open connections. The server keeps its data. Calling it again does nothing. */
  close(): Promise<void>;
}

const BIND_PROBLEMS: Record<string, string> = {
  EADDRINUSE: 'the port is in use. Stop what is using it or choose another port; 0 picks a free one',
  EACCES: 'this user may not open the port. Choose one above 1023; 0 picks a free one',
  EADDRNOTAVAIL: 'this machine has no such address. Choose another host, such as 127.0.0.1',
  ENOTFOUND: 'the host name is unknown. Choose another host, such as 127.0.0.1',
};

/**
 * Serves a reference server over HTTP, on one port for each node. A browser finds the inspector at each
 * port's `/`. The ports keep the process alive until closed.
 *
 * @throws TypeError if an option is unknown or has a bad value.
 * @throws InvalidOperationException if a port cannot be opened, with the system's error as `cause`. None stays open.
 * @example
 * ```ts
 * import { DocumentStore } from 'ravenkit';
 * import { createRavenServer } from 'ravenkit/mocks';
 * import { listen } from 'ravenkit/mocks/node';
 *
 * const listener = await listen(createRavenServer({ databases: ['shop'] }));
 * const store = new DocumentStore(listener.urls, 'shop');
 * await store.openSession().load('users/ann');
 * store.dispose();
 * await listener.close();
 * ```
 */
export async function listen(server: RavenServer, options: ListenOptions = {}): Promise<Listener> {
  checkOption(typeof server?.handle === 'function', 'server', 'a server from createRavenServer()', server);
  const settings = settingsFrom(options, server.urls.length);
  const inspector = Inspector.of(server);
  const ports: number[] = [];
  const open: Server[] = [];
  let closing: Promise<unknown> | undefined;
  const close = async (): Promise<void> => void (await (closing ??= Promise.all(open.map(shutDown))));

  try {
    for (const index of server.urls.keys()) {
      const { http } = new NodeEndpoint(server, inspector, index, ports, settings);
      ports.push(await bind(http, settings.host, settings.port === 0 ? 0 : settings.port + index));
      open.push(http);
    }
  } catch (error) {
    await close();
    throw error;
  }

  const urlOf = (port: number | undefined): string => `http://${reachableHostname(settings.host)}:${port}`;
  return { url: urlOf(ports[0]), urls: ports.map(urlOf), close };
}

async function bind(http: Server, host: string, port: number): Promise<number> {
  try {
    await once(http.listen(port, host), 'listening');
  } catch (cause) {
    const { code = '', message } = cause as NodeJS.ErrnoException;
    const problem = BIND_PROBLEMS[code] ?? message;
    throw new InvalidOperationException(`Cannot listen on ${urlHost(host)}:${port}: ${problem}.`, { cause });
  }
  // Failing to accept one connection, as when file descriptors run out, must not end the process.
  http.on('error', (error) => process.emitWarning(error));
  return (http.address() as AddressInfo).port;
}

function shutDown(http: Server): Promise<void> {
  return new Promise((resolve) => {
    http.close(() => resolve());
    http.closeAllConnections();
  });
}
