import { request } from 'node:http';
import { connect } from 'node:net';
import { createRavenServer } from 'ravenkit/mocks';
import { listen } from 'ravenkit/mocks/node';

export const DOCUMENT = '/databases/shop/docs?id=users/1';

const listeners = [];

afterEach(() => Promise.all(listeners.splice(0).map((listener) => listener.close())));

export async function listenTo(server, options = {}) {
  const listener = await listen(server, options);
  listeners.push(listener);
  return listener;
}

export async function serveShop(options = {}) {
  const server = createRavenServer({ databases: ['shop'] });
  const { url, close } = await listenTo(server, options);
  return { server, url, close, stored: () => server.database('shop').document('users/1') };
}

/** A server that does just what the test says, to look at the listener's side of the seam. */
export function scriptedServer(handle, nodes = 1) {
  return { urls: Array.from({ length: nodes }, (_, index) => `http://127.0.0.1:${index + 1}`), handle };
}

/** Unlike fetch, this sends any header. An array as `body` goes in chunks. */
export function send(url: string, { method = 'GET', headers = {}, body = undefined, agent = false } = {}) {
  return new Promise((resolve, reject) => {
    const outgoing = request(url, { method, headers, agent }, (response) => {
      let text = '';
      response.setEncoding('utf8').on('data', (chunk) => (text += chunk));
      response.on('error', reject).on('end', () => {
        resolve({ status: response.statusCode, headers: response.headers, json: text ? JSON.parse(text) : null });
      });
    }).on('error', reject);
    if (Array.isArray(body)) body.forEach((chunk) => outgoing.write(chunk));
    outgoing.end(Array.isArray(body) ? undefined : body);
  });
}

export function socketTo(url: string) {
  return connect(Number(new URL(url).port), '127.0.0.1');
}

/** Writes bytes as they are, hangs up, and reads the answer. */
export async function sendRaw(url: string, bytes: string | Buffer) {
  let text = '';
  for await (const chunk of socketTo(url).setEncoding('utf8').end(bytes)) text += chunk;
  const [head, body] = text.split('\r\n\r\n');
  return { status: Number(head.split(' ')[1]), json: JSON.parse(body) };
}

/** An answer in the shape of RavenDB's errors, which repeat the message in `Error`. */
export function ravenError(status: number, words: string) {
  const text = expect.stringContaining(words);
  return { status, json: { Type: expect.stringMatching(/Exception$/), Message: text, Error: text } };
}
