import type { Handle } from '../plain-http.js';
import { connectionError } from './failures.js';
import { handleWebRequest, toWebResponse } from './web-messages.js';

/** A `fetch` that is answered in process. The Fetch API's classes are needed only once it is called. */
export function createFetch(handle: Handle): (input: string | URL | Request, init?: RequestInit) => Promise<Response> {
  return async (input, init) => {
    // A streamed body is only accepted with `duplex`.
    const request = new Request(input, init?.body ? ({ duplex: 'half', ...init } as RequestInit) : init);
    request.signal.throwIfAborted();
    // A held request stays held when its caller gives up, and may still be applied.
    const aborted = new Promise<null>((resolve) => request.signal.addEventListener('abort', () => resolve(null)));
    const reply = await Promise.race([aborted, handleWebRequest(handle, request)]);
    if (!reply) throw request.signal.reason;
    if ('failure' in reply) throw new TypeError('fetch failed', { cause: connectionError(reply, request.url) });
    return toWebResponse(reply);
  };
}
