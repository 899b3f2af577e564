import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { RavenServer } from '../index.js';
import type { Inspector } from '../inspector/inspector.js';
import type { PlainReply, PlainRequest } from '../plain-http.js';
import { isBulkInsert } from '../transports/bulk-insert.js';
import { Refusal } from '../transports/refusal.js';
import { stoppedNodeReply } from '../transports/stopped-node.js';
import { admitHost, admitOrigin } from './access.js';
import { isPreflight, preflightReply, sharedWith } from './cors.js';
import type { ListenSettings } from './options.js';
import { hasBody, readBody } from './request-body.js';
import { checkRequestLine, MAX_HEAD_BYTES, refuseBrokenHttp } from './request-head.js';

/** With Node's 5 seconds, a client that pauses can send a write into a connection that is just being closed. */
const KEEP_ALIVE_MS = 130_000;

/** What is worked out once for a connection, and not for each of its requests. */
interface Caller {
  host: string | undefined;
  nodeUrls: readonly string[];
  /** Aborts when the connection closes. */
  signal: AbortSignal;
}

/** The HTTP server of one node: it admits a request, reads it, hands it to the reference server and writes the reply. */
export class NodeEndpoint {
  readonly http: Server;
  private readonly callers = new WeakMap<Socket, Caller>();

  /** @param ports Of all nodes, in the order of `server.urls`. Filled in as they are bound. */
  constructor(
    private readonly server: RavenServer,
    private readonly inspector: Inspector | null,
    private readonly nodeIndex: number,
    private readonly ports: readonly number[],
    private readonly settings: ListenSettings,
  ) {
    const limits = { maxHeaderSize: MAX_HEAD_BYTES, keepAliveTimeout: KEEP_ALIVE_MS, requireHostHeader: false };
    this.http = createServer(limits, (request, response) => {
      this.answer(request)
        .then((reply) => (reply ? send(reply, request, response) : request.socket.destroy()))
        .catch(() => request.socket.destroy());
    });
    this.http.on('clientError', refuseBrokenHttp);
  }

  /** Null means that the connection breaks instead. */
  private async answer(request: IncomingMessage): Promise<PlainReply | null> {
    let corsOrigin: string | null = null;
    let reply: PlainReply | null;
    try {
      const caller = this.admit(request);
      corsOrigin = admitOrigin(request.headers, caller.nodeUrls, this.settings);
      reply =
        corsOrigin !== null && isPreflight(request) ? preflightReply(request) : await this.forward(request, caller);
    } catch (error) {
      const refusal = error instanceof Refusal ? error : new Refusal('internal', `ravenkit failed: ${String(error)}`);
      reply = refusal.toReply(request.url ?? '');
    }
    return reply && corsOrigin !== null ? sharedWith(corsOrigin, reply) : reply;
  }

  private admit({ socket, headers: { host } }: IncomingMessage): Caller {
    const known = this.callers.get(socket);
    if (known && known.host === host) return known;
    const hostname = admitHost(host, this.settings);
    // The caller's own spelling of this node is right even behind a forwarded port.
    const nodeUrls = this.ports.map(
      (port, index) => `http://${index === this.nodeIndex ? host : `${hostname}:${port}`}`,
    );
    const caller = { host, nodeUrls, signal: known?.signal ?? closingOf(socket) };
    this.callers.set(socket, caller);
    return caller;
  }

  private async forward(request: IncomingMessage, { nodeUrls, signal }: Caller): Promise<PlainReply | null> {
    checkRequestLine(request);
    const { method = 'GET', url = '' } = request;
    const inspected = this.inspector?.answer(method, url, this.nodeIndex);
    if (inspected) return inspected;
    const outcome = await this.server.handle({
      method,
      url: `${nodeUrls[this.nodeIndex]}${url}`,
      // Node gives an array for Set-Cookie alone, which means nothing in a request.
      headers: request.headers as PlainRequest['headers'],
      body: hasBody(request) && !isBulkInsert(url) ? await readBody(request, this.settings) : undefined,
      signal,
      nodeUrls,
    });
    if (!('failure' in outcome)) return outcome;
    return outcome.failure === 'refused' ? stoppedNodeReply(url) : null;
  }
}

function closingOf(socket: Socket): AbortSignal {
  const controller = new AbortController();
  socket.once('close', () => controller.abort());
  return controller.signal;
}

function send({ status, headers, body }: PlainReply, request: IncomingMessage, response: ServerResponse): void {
  const bodiless = status === 204 || status === 304;
  response.writeHead(status, bodiless ? headers : { ...headers, 'content-length': Buffer.byteLength(body) });
  if (request.complete || !hasBody(request)) return void response.end(body);
  // A refusal goes out at once, but ending it may close the socket, and a caller in mid-upload would see only a reset.
  response.write(body);
  request.once('end', () => response.end()).resume();
}
