import { AxiosHeaders, getAdapter, type AxiosAdapter, type AxiosRequestHeaders } from 'axios';
import type { Clock } from '../clock.js';
import { InvalidArgumentException } from '../errors/index.js';
import type { AuthOptions } from './connection-options.js';
import { createSecureContext, isNode, NodeAgents } from './node-agents.js';

// Browser bundles get platform.browser.ts in place of this file, by the "browser" field of package.json.

/** Outside Node fetch comes first, because XMLHttpRequest cannot refuse a redirect. */
export const defaultAdapter: AxiosAdapter = (config) =>
  getAdapter(isNode() ? ['http', 'xhr', 'fetch'] : ['fetch', 'xhr'])(config);

export function toAxiosHeaders(headers: Record<string, string>): AxiosRequestHeaders {
  return new AxiosHeaders(headers);
}

export function createAgents(authOptions: AuthOptions | undefined, clock: Clock): NodeAgents | undefined {
  return isNode() ? new NodeAgents(authOptions, clock) : undefined;
}

/** @throws InvalidArgumentException if the certificate cannot be used. */
export function checkAuthOptions(authOptions: AuthOptions): void {
  if (!isNode()) throw new InvalidArgumentException('authOptions need Node 20.19 or later.');
  createSecureContext(authOptions);
}
