import type { Agent } from 'node:http';
import type { Socket } from 'node:net';
import type { SecureContext } from 'node:tls';
import type { Clock } from '../clock.js';
import { InvalidArgumentException } from '../errors/index.js';
import type { AuthOptions } from './connection-options.js';

/** Below the 5 seconds after which the most impatient common servers close an idle connection. */
const MAX_IDLE_MS = 4000;

/** Node's modules are reached through `process`, so that a bundler sees no import to polyfill. */
export function isNode(): boolean {
  return typeof globalThis.process?.getBuiltinModule === 'function';
}

/** @throws InvalidArgumentException if the certificate cannot be used. */
export function createSecureContext({ type, certificate, password, ca }: AuthOptions): SecureContext {
  if (certificate ? type !== 'pem' && type !== 'pfx' : type !== undefined || !ca) {
    throw new InvalidArgumentException("authOptions need a certificate with its type, 'pem' or 'pfx', or a ca alone.");
  }
  const { Buffer } = globalThis.process.getBuiltinModule('node:buffer');
  try {
    const authorities = ca ? Buffer.from(ca) : undefined;
    // Node would take any text here, a file name included, and then trust nobody.
    if (authorities?.includes('CERTIFICATE-----') === false) throw new Error('ca is not PEM');
    const bytes = certificate && Buffer.from(certificate);
    // OpenSSL picks the blocks that it needs out of a PEM file, so one file serves as both.
    const identity = type === 'pfx' ? { pfx: bytes } : { cert: bytes, key: bytes };
    return globalThis.process
      .getBuiltinModule('node:tls')
      .createSecureContext({ ...identity, passphrase: password, ca: authorities });
  } catch (error) {
    // Node's argument errors quote the value.
    const { code, message } = error as NodeJS.ErrnoException;
    throw new InvalidArgumentException(
      `Cannot read authOptions (${code?.startsWith('ERR_INVALID_ARG') ? 'a value has the wrong type' : message}). ` +
        'Pass the contents of the files, with the private key in certificate, and check the password.',
    );
  }
}

/** Keep-alive connections that never hold the process open, and that know whether they ever opened. */
export class NodeAgents {
  readonly httpAgent: Agent;
  readonly httpsAgent: Agent;
  private readonly unopened = new WeakSet<object>();
  private lastUsedAt = Infinity;

  constructor(
    authOptions: AuthOptions | undefined,
    private readonly clock: Clock,
  ) {
    const options = { keepAlive: true, timeout: MAX_IDLE_MS };
    const secureContext = authOptions && createSecureContext(authOptions);
    const http = globalThis.process.getBuiltinModule('node:http');
    const https = globalThis.process.getBuiltinModule('node:https');
    this.httpAgent = this.watch(new http.Agent(options), 'connect');
    this.httpsAgent = this.watch(new https.Agent({ ...options, secureContext }), 'secureConnect');
  }

  /** Whether the request of this axios error got no further than connecting. */
  neverOpened(error: unknown): boolean {
    const socket = (error as { request?: { socket?: object } } | null)?.request?.socket;
    return !!socket && this.unopened.has(socket);
  }

  /**
   * A write on a connection that the server has closed looks just like one whose reply was lost. The agents' own idle
   * timers prevent that, except after the process was frozen or blocked, which is what this is for.
   */
  dropIdleSockets(): void {
    const now = this.clock.now();
    if (now - this.lastUsedAt > MAX_IDLE_MS) {
      for (const { freeSockets } of [this.httpAgent, this.httpsAgent]) {
        for (const socket of Object.values(freeSockets).flat()) socket?.destroy();
      }
    }
    this.lastUsedAt = now;
  }

  destroy(): void {
    this.httpAgent.destroy();
    this.httpsAgent.destroy();
  }

  private watch(agent: Agent, openEvent: string): Agent {
    const connecting = agent as unknown as { createConnection: (...args: unknown[]) => Socket };
    const connect = connecting.createConnection;
    connecting.createConnection = (...args) => {
      const socket = connect.apply(agent, args);
      // Only a real attempt has a local port. MSW 3 reads the request from a socket that merely seems to be connecting.
      socket.once('connectionAttempt', () => {
        globalThis.process.nextTick(() => socket.connecting && socket.localPort && this.unopened.add(socket));
      });
      return socket.once(openEvent, () => this.unopened.delete(socket));
    };
    return agent;
  }
}
