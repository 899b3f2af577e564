import type { ErrorReply } from '../../src/wire/protocol.js';
import type { PlainReply } from '../plain-http.js';

/** An error in RavenDB's form, for a request that a transport turns away before any node sees it. */
export function refusal(status: number, type: string, message: string): PlainReply {
  const reply: ErrorReply = { Type: type, Message: message, Error: `${type}: ${message}` };
  return { status, headers: { 'content-type': 'application/json; charset=utf-8' }, body: JSON.stringify(reply) };
}
