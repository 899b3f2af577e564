import type { DocumentStoreOptions } from '../../src/index.js';
import type { Handle } from '../plain-http.js';
import { connectionError } from './failures.js';

/** Lets our client reach the server in process. As on a socket, only text crosses. */
export function createAdapter(handle: Handle): DocumentStoreOptions['adapter'] {
  return async (config) => {
    const headers: Record<string, string> = {};
    for (const [name, value] of Object.entries<unknown>(config.headers)) {
      if (typeof value === 'string') headers[name.toLowerCase()] = value;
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
