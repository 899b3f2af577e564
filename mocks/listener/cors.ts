import type { IncomingMessage } from 'node:http';
import type { PlainReply } from '../plain-http.js';

export function isPreflight({ method, headers }: IncomingMessage): boolean {
  return method === 'OPTIONS' && headers['access-control-request-method'] !== undefined;
}

export function preflightReply({ headers }: IncomingMessage): PlainReply {
  return {
    status: 204,
    headers: {
      'access-control-allow-methods': 'GET, HEAD, POST, PUT, PATCH, DELETE',
      'access-control-allow-headers': headers['access-control-request-headers'] ?? '',
      'access-control-max-age': '600',
    },
    body: '',
  };
}

/** Clients act on RavenDB's own headers, which a browser hides unless they are named. */
export function sharedWith(origin: string, reply: PlainReply): PlainReply {
  const headers = {
    ...reply.headers,
    'access-control-allow-origin': origin,
    'access-control-expose-headers': Object.keys(reply.headers).join(', '),
    vary: 'Origin',
  };
  return { ...reply, headers };
}
