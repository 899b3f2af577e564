import { STATUS_CODES, type IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { Refusal } from '../transports/refusal.js';

/** RavenDB's default (DOC-49). */
const MAX_LINE_BYTES = 16 * 1024;

/** Node has one limit for the request line and the headers together. */
export const MAX_HEAD_BYTES = MAX_LINE_BYTES + 32 * 1024;

const LINGER_MS = 2000;

interface ParseError extends NodeJS.ErrnoException {
  reason?: string;
  rawPacket?: Buffer;
}

export function checkRequestLine({ method = '', url = '' }: IncomingMessage): void {
  if (method.length + url.length + '  HTTP/1.1\r\n'.length > MAX_LINE_BYTES) throw lineTooLong();
  if (!url.startsWith('/')) {
    throw new Refusal('malformed', 'The request target must be a path that starts with "/". This server is no proxy.');
  }
}

/** Answers bytes that Node could not read as a request, and hangs up. */
export function refuseBrokenHttp(error: ParseError, socket: Duplex): void {
  // Each further packet of a broken request is reported again.
  if (socket.writableEnded) return;
  if (!socket.writable) return void socket.destroy();
  const { status, headers, body } = refusalFor(error).toReply('');
  const fields = Object.entries({ ...headers, 'content-length': Buffer.byteLength(body), connection: 'close' });
  const head = [`HTTP/1.1 ${status} ${STATUS_CODES[status]}`, ...fields.map(([name, value]) => `${name}: ${value}`)];
  socket.end(`${head.join('\r\n')}\r\n\r\n${body}`);
  // Closing at once, with input unread, would reset the connection before the caller has the answer.
  const linger = setTimeout(() => socket.destroy(), LINGER_MS);
  socket.once('close', () => clearTimeout(linger));
}

function refusalFor({ code, reason, message, rawPacket }: ParseError): Refusal {
  if (code === 'ERR_HTTP_REQUEST_TIMEOUT') return new Refusal('tooSlow', 'The request did not arrive in time.');
  if (code !== 'HPE_HEADER_OVERFLOW') {
    return new Refusal('malformed', `The request is not valid HTTP/1.1: ${reason ?? message}.`);
  }
  return rawPacket?.subarray(0, MAX_LINE_BYTES).includes('\n')
    ? new Refusal('headersTooLarge', `The request line and headers are larger than ${MAX_HEAD_BYTES} bytes.`)
    : lineTooLong();
}

function lineTooLong(): Refusal {
  return new Refusal(
    'lineTooLong',
    `The request line is longer than ${MAX_LINE_BYTES} bytes, RavenDB's limit. Send fewer ids or keys at a time.`,
  );
}
