import type { ErrorReply } from '../../src/wire/protocol.js';
import type { PlainReply } from '../plain-http.js';

const BAD_REQUEST = 'Raven.Client.Exceptions.BadRequestException';

const KINDS = {
  malformed: [400, BAD_REQUEST],
  foreign: [403, 'Raven.Client.Exceptions.Security.AuthorizationException'],
  notFound: [404, 'Raven.Client.Exceptions.Routing.RouteNotFoundException'],
  wrongMethod: [405, BAD_REQUEST],
  tooSlow: [408, 'System.TimeoutException'],
  bodyTooLarge: [413, BAD_REQUEST],
  lineTooLong: [414, BAD_REQUEST],
  unsupportedEncoding: [415, 'System.NotSupportedException'],
  headersTooLarge: [431, BAD_REQUEST],
  // RavenDB answers 500 to a body that it cannot read (ERR-4).
  unreadableBody: [500, 'System.IO.InvalidDataException'],
  internal: [500, 'System.InvalidOperationException'],
} as const;

/** An error in RavenDB's form, for a request that a transport turns away before any node sees it. */
export function refusal(status: number, type: string, message: string, url: string): PlainReply {
  const reply: ErrorReply = { Url: url, Type: type, Message: message, Error: `${type}: ${message}` };
  return { status, headers: { 'content-type': 'application/json; charset=utf-8' }, body: JSON.stringify(reply) };
}

/** A {@link refusal} to throw, from code that does not know the request's URL. */
export class Refusal extends Error {
  constructor(
    private readonly kind: keyof typeof KINDS,
    message: string,
  ) {
    super(message);
  }

  toReply(url: string): PlainReply {
    const [status, type] = KINDS[this.kind];
    return refusal(status, type, this.message, url);
  }
}
