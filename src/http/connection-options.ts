import type { AxiosAdapter, AxiosInstance } from 'axios';
import { InvalidArgumentException } from '../errors/index.js';

/** TLS settings for Node. In a browser, certificates are the browser's business. */
export interface AuthOptions {
  /** The format of `certificate`. */
  type?: 'pem' | 'pfx';
  /** The client certificate together with its private key: PEM text, or the bytes of a PEM or PFX file. */
  certificate?: string | Uint8Array;
  /** Opens the PFX file or an encrypted PEM key. */
  password?: string;
  /** The authorities to trust in place of Node's own, as PEM. */
  ca?: string | Uint8Array;
}

/** How a store reaches its cluster. */
export interface ConnectionOptions {
  /** A client certificate, an authority of your own, or both. Needs `https` URLs. */
  authOptions?: AuthOptions;
  /** Sends every request through this instance, with its interceptors, proxy and agents. */
  axios?: AxiosInstance;
  /** Hands every request to this function in place of the network. There is then no default `timeoutMs`. */
  adapter?: AxiosAdapter;
  /** Added to every request, such as a token for a proxy. They never appear in errors. */
  headers?: Readonly<Record<string, string>>;
  /** The longest wait for each attempt's whole answer. 30 seconds by default; `Infinity` for no limit. */
  timeoutMs?: number;
  /** How often one request may be tried, over all nodes. By default 5, or once for each node if there are more. */
  maxAttempts?: number;
}

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;
const PROTOCOL_HEADER = /^(raven-client-version|known-raft-index|(cluster-)?topology-etag|content-(type|length))$/i;

export function checkConnectionOptions({ headers, timeoutMs, maxAttempts, axios, adapter }: ConnectionOptions): void {
  checkTimeout(timeoutMs);
  if (maxAttempts !== undefined && !(Number.isInteger(maxAttempts) && maxAttempts > 0)) {
    throw new InvalidArgumentException('maxAttempts must be a whole number of at least 1.');
  }
  if (adapter !== undefined && typeof adapter !== 'function') {
    throw new InvalidArgumentException("adapter must be a function, such as axios.getAdapter('fetch').");
  }
  if (axios !== undefined && typeof axios?.request !== 'function') {
    throw new InvalidArgumentException('axios must be an instance from axios.create().');
  }
  for (const [name, value] of Object.entries(headers ?? {})) {
    // A bad name is not quoted, since it may be a whole "Name: secret" line.
    if (!HEADER_NAME.test(name)) {
      throw new InvalidArgumentException('A name in headers is not an HTTP header name. Look for a space or colon.');
    }
    if (PROTOCOL_HEADER.test(name)) {
      throw new InvalidArgumentException(`The client sets ${name} itself. Remove it from headers.`);
    }
    if (typeof value !== 'string' || !HEADER_VALUE.test(value)) {
      throw new InvalidArgumentException(`The header ${name} must be one line of Latin-1 text. Trim or encode it.`);
    }
  }
}

export function checkTimeout(timeoutMs: number | undefined): void {
  if (timeoutMs !== undefined && !(typeof timeoutMs === 'number' && timeoutMs > 0)) {
    throw new InvalidArgumentException('timeoutMs must be a number above 0, or Infinity for no limit.');
  }
}
