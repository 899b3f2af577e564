import type { ConnectionFailure, Handle, PlainReply } from '../plain-http.js';
import { isBulkInsert } from './bulk-insert.js';
import { refusal } from './refusal.js';

/** Serves a Fetch API request. */
export async function handleWebRequest(handle: Handle, request: Request): Promise<PlainReply | ConnectionFailure> {
  const headers: Record<string, string> = {};
  request.headers.forEach((value, name) => (headers[name] = value));
  const url = request.url.replace(/#.*/, '');
  const method = request.method.toUpperCase();
  let body = '';
  try {
    if (method !== 'GET' && !isBulkInsert(url))
      body = await readText(request, headers['content-encoding']?.toLowerCase());
  } catch (error) {
    return refusal(
      500,
      'System.IO.InvalidDataException',
      `The request body could not be read: ${String(error)}`,
      targetOf(request),
    );
  }
  return handle({ method, url, headers, body, signal: request.signal });
}

/** Path and query. */
export function targetOf(request: Request): string {
  const { pathname, search } = new URL(request.url);
  return pathname + search;
}

export function toWebResponse({ status, headers, body }: PlainReply): Response {
  // The official client reads a stream from every reply whose status allows one.
  return new Response(status === 204 || status === 304 ? null : body, { status, headers });
}

async function readText(request: Request, encoding: string | undefined): Promise<string> {
  if (encoding === 'br' || encoding === 'zstd')
    throw new Error(`Content-Encoding ${encoding} needs a socket; use gzip`);
  if (encoding !== 'gzip' || !request.body) return request.text();
  return new Response(request.body.pipeThrough(new DecompressionStream('gzip'))).text();
}
