import type { ClientRequest } from 'node:http';
import type { Readable } from 'node:stream';
import type { AxiosAdapter, AxiosResponse, InternalAxiosRequestConfig } from 'axios';

/** Sends and receives text through axios's `http` adapter without ever holding a whole body as bytes. */
export async function exchangeInPieces(send: AxiosAdapter, config: InternalAxiosRequestConfig): Promise<AxiosResponse> {
  if (Array.isArray(config.data)) {
    const pieces = config.data as string[];
    const { Buffer } = globalThis.process.getBuiltinModule('node:buffer');
    config.headers.setContentLength(pieces.reduce((bytes, piece) => bytes + Buffer.byteLength(piece), 0));
    config.data = globalThis.process.getBuiltinModule('node:stream').Readable.from(pieces);
  }
  config.responseType = 'stream';
  const response = await send(config);
  response.data = await readText(response.data as Readable);
  // A peer that answers early may never read the rest, and the socket would then hold the process open.
  const request = response.request as ClientRequest;
  if (!request.writableFinished) request.destroy();
  return response;
}

function readText(body: Readable): Promise<string> {
  return new Promise((resolve, reject) => {
    let text = '';
    body.setEncoding('utf8');
    body.on('data', (piece: string) => (text += piece));
    body.on('end', () => resolve(text.startsWith('\uFEFF') ? text.slice(1) : text));
    body.on('error', reject);
    body.on('close', () => body.readableEnded || reject(new Error('The connection closed before the reply ended')));
  });
}
