import type { ErrorReply } from '../../src/wire/protocol.js';
import type { PlainReply } from '../plain-http.js';

const BAD_REQUEST = 'Raven.Client.Exceptions.BadRequestException';

const KINDS = {
  malformed: [400, BAD_REQUEST],
  foreign: [403, 'Raven.Client.Exceptions.Security.AuthorizationException'],
  tooSlow: [408, 'System.TimeoutException'],
  bodyTooLarge: [413, BAD_REQUEST],
  lineTooLong: [414, BAD_REQUEST],
  unsupportedEncoding: [415, 'System.NotSupportedException'],
  headersTooLarge: [431, BAD_REQUEST],
  // RavenDB answers 500 to a body that it cannot read (ERR-4).
  unreadableBody: [500, 'System.IO.InvalidDataException'],
  internal: [500, 'System.InvalidOperationException'],
} as const;

/** Why the listener answers a request itself, without showing it to the server. */
export class Refusal extends Error {
  constructor(
    private readonly kind: keyof typeof KINDS,
    message: string,
  ) {
    super(message);
  }

  toReply(url: string): PlainReply {
    const [status, type] = KINDS[this.kind];
    const body: ErrorReply = { Url: url, Type: type, Message: this.message, Error: `${type}: ${this.message}` };
    return { status, headers: { 'content-type': 'application/json; charset=utf-8' }, body: JSON.stringify(body) };
  }
}
