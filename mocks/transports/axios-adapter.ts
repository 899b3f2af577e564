import type { DocumentStoreOptions } from '../../src/index.js';
import type { Handle } from '../plain-http.js';
import { connectionError } from './failures.js';

const KNOWN_NAMES = 100;
const lowerCaseNames = new Map<string, string>();

/** A string that has been a property name before is much quicker to use as one again. */
function lowerCased(name: string): string {
  const lower = lowerCaseNames.get(name) ?? name.toLowerCase();
  if (lowerCaseNames.size < KNOWN_NAMES) lowerCaseNames.set(name, lower);
  return lower;
}

/** Lets our client reach the server in process. As on a socket, only text crosses. */
export function createAdapter(handle: Handle): DocumentStoreOptions['adapter'] {
  return async (config) => {
    const headers: Record<string, string> = {};
    for (const name of Object.keys(config.headers)) {
      const value: unknown = config.headers[name];
      if (typeof value === 'string') headers[lowerCased(name)] = value;
    }
    const reply = await handle({
      method: (config.method ?? 'get').toUpperCase(),
      url: config.url ?? '',
      headers,
      body: typeof config.data === 'string' ? config.data : undefined,
      signal: config.signal as AbortSignal | undefined,
    });
    if ('failure' in reply) throw connectionError(reply, config.url ?? '');
    return { status: reply.status, statusText: '', headers: reply.headers, data: reply.body, config };
  };
}
