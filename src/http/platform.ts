import { AxiosHeaders, getAdapter, type AxiosAdapter, type AxiosRequestHeaders } from 'axios';
import type { Clock } from '../clock.js';
import { InvalidArgumentException } from '../errors/index.js';
import type { AuthOptions } from './connection-options.js';
import { createSecureContext, isNode, NodeAgents } from './node-agents.js';
import { exchangeInPieces } from './node-streams.js';

// Browser bundles get platform.browser.ts in place of this file, by the "browser" field of package.json.

let chosen: AxiosAdapter | undefined;

/** Outside Node fetch comes first, because XMLHttpRequest cannot refuse a redirect. */
function axiosAdapter(): AxiosAdapter {
  return (chosen ??= getAdapter(isNode() ? ['http', 'xhr', 'fetch'] : ['fetch', 'xhr']));
}

/** Whether {@link defaultAdapter} takes a body in pieces. Under jsdom, axios has no `http` adapter even in Node. */
export function sendsPieces(): boolean {
  return (axiosAdapter() as { adapterName?: string }).adapterName === 'http';
}

export const defaultAdapter: AxiosAdapter = (config) =>
  sendsPieces() ? exchangeInPieces(axiosAdapter(), config) : axiosAdapter()(config);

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
