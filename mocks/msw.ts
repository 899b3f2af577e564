/**
 * MSW handlers for the reference server.
 * @module ravenkit/mocks/msw
 */
import { http, HttpResponse, type HttpHandler } from 'msw';
import type { RavenServer } from './server/raven-server.js';
import { stoppedNodeReply } from './transports/stopped-node.js';
import { handleWebRequest, targetOf, toWebResponse } from './transports/web-messages.js';

/**
 * Makes handlers that answer every request to `server.urls`, and no other, for `setupServer` or `setupWorker`.
 *
 * @example
 * ```ts
 * import { setupServer } from 'msw/node';
 * import { DocumentStore } from 'ravenkit';
 * import { createRavenServer } from 'ravenkit/mocks';
 * import { ravenHandlers } from 'ravenkit/mocks/msw';
 *
 * const server = createRavenServer({ databases: ['shop'] });
 * const network = setupServer(...ravenHandlers(server));
 * network.listen();
 *
 * const store = new DocumentStore(server.urls, 'shop');
 * console.log(await store.openSession().load('users/ann')); // => null
 * network.close();
 * ```
 */
export function ravenHandlers(server: RavenServer): HttpHandler[] {
  return server.urls.map((url) =>
    http.all(everythingUnder(url), async ({ request }) => {
      const reply = await handleWebRequest((plain) => server.handle(plain), request);
      if (!('failure' in reply)) return toWebResponse(reply);
      return reply.failure === 'refused' ? toWebResponse(stoppedNodeReply(targetOf(request))) : HttpResponse.error();
    }),
  );
}

function everythingUnder(url: string): RegExp {
  return new RegExp(`^${url.replace(/[^\w/]/g, '\\$&')}(?:/|$)`);
}
