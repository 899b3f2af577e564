import type { IncomingMessage } from 'node:http';
import { promisify, TextDecoder } from 'node:util';
import zlib from 'node:zlib';
import { Refusal } from '../transports/refusal.js';
import { nestsDeeperThan } from './json-depth.js';
import type { ListenSettings } from './options.js';

type Decompress = typeof zlib.gunzip;

// RavenDB reads a body with any other Content-Encoding as it is (NET-23).
const DECOMPRESSORS = new Map<string, Decompress | undefined>([
  ['gzip', zlib.gunzip],
  ['br', zlib.brotliDecompress],
  ['zstd', (zlib as { zstdDecompress?: Decompress }).zstdDecompress],
]);

const utf8 = new TextDecoder('utf-8', { fatal: true });

export function hasBody({ headers }: IncomingMessage): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
}

/** The whole body as text, within the limits. Rejects if the caller goes away before the end of it. */
export async function readBody(request: IncomingMessage, settings: ListenSettings): Promise<string> {
  const { maxBodyBytes, maxJsonDepth } = settings;
  const received = await receive(request, maxBodyBytes);
  const encoding = request.headers['content-encoding']?.toLowerCase() ?? '';
  const text = decode(DECOMPRESSORS.has(encoding) ? await decompress(received, encoding, maxBodyBytes) : received);
  if (nestsDeeperThan(text, maxJsonDepth)) {
    throw new Refusal(
      'malformed',
      `The request body is nested more than ${maxJsonDepth} levels deep. ` +
        'Raise the limit with --max-json-depth, or maxJsonDepth in listen().',
    );
  }
  return text;
}

function receive(request: IncomingMessage, limit: number): Promise<Buffer> {
  if (Number(request.headers['content-length']) > limit) throw tooLarge('The request body', limit);
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const collect = (chunk: Buffer): void => {
      chunks.push(chunk);
      size += chunk.length;
      if (size <= limit) return;
      request.off('data', collect).off('end', finish);
      chunks.length = 0;
      reject(tooLarge('The request body', limit));
    };
    const finish = (): void => resolve(Buffer.concat(chunks, size));
    request.on('data', collect).on('end', finish).on('error', reject);
  });
}

async function decompress(bytes: Buffer, encoding: string, limit: number): Promise<Buffer> {
  const decompressor = DECOMPRESSORS.get(encoding);
  if (!decompressor) {
    throw new Refusal(
      'unsupportedEncoding',
      `Content-Encoding ${encoding} needs Node 22.15 or later, and this server runs on ${process.version}. ` +
        'Send the body as gzip or uncompressed.',
    );
  }
  try {
    return await promisify(decompressor)(bytes, { maxOutputLength: limit });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge('The decompressed request body', limit);
    throw new Refusal('unreadableBody', `The request body is not ${encoding}, as Content-Encoding says: ${message}.`);
  }
}

function decode(bytes: Buffer): string {
  try {
    return utf8.decode(bytes);
  } catch {
    throw new Refusal(
      'unreadableBody',
      'The request body is not valid UTF-8. Send JSON in UTF-8; binary content such as attachments is not supported.',
    );
  }
}

function tooLarge(subject: string, limit: number): Refusal {
  return new Refusal(
    'bodyTooLarge',
    `${subject} is larger than ${limit} bytes. Raise the limit with --max-body-size, or maxBodyBytes in listen().`,
  );
}
