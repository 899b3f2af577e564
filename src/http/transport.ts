import type { AxiosAdapter, AxiosRequestConfig, AxiosResponse, InternalAxiosRequestConfig } from 'axios';
import type { Clock } from '../clock.js';
import { RavenTimeoutException } from '../errors/index.js';
import { stringifyJson } from '../wire/json.js';
import type { Command, RequestOptions } from './command.js';
import type { ConnectionOptions } from './connection-options.js';
import type { NodeAgents } from './node-agents.js';
import { createAgents, defaultAdapter, sendsPieces, toAxiosHeaders } from './platform.js';

export interface HttpRequest {
  method: string;
  url: string;
  headers: Record<string, string>;
  body: Command<unknown>['body'];
}

export interface HttpReply {
  status: number;
  text: string;
  header: (lowerCaseName: string) => string | undefined;
}

export interface NoReply {
  /** Free of keys, passwords and headers. */
  error: Error;
  mayHaveArrived: boolean;
}

/** `setTimeout` fires at once for anything longer. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Codes that only a failed lookup, connection or TLS handshake has. */
const NEVER_SENT = /^(ECONNREFUSED|ENOTFOUND|EAI_)|CERT|^UNABLE_TO_|UNKNOWN_CA|HANDSHAKE_FAILURE|CONNECT_TIMEOUT/;

/** Makes one HTTP exchange through axios. Nothing of axios leaves it, as its errors hold the headers and keys. */
export class Transport {
  private readonly agents: NodeAgents | undefined;
  private readonly settings: Omit<AxiosRequestConfig, 'headers'>;
  private readonly dispatch: AxiosAdapter;
  /** Whether the user's code takes part, which may not heed a signal. */
  private readonly isForeign: boolean;
  private exchanges = 0;
  private closed = false;

  constructor(
    { axios, adapter, authOptions }: ConnectionOptions,
    private readonly clock: Clock,
  ) {
    this.isForeign = !!(axios ?? adapter);
    if (authOptions || !this.isForeign) this.agents = createAgents(authOptions, clock);
    this.settings = {
      responseType: 'text',
      validateStatus: null,
      maxRedirects: 0,
      ...(this.agents && { httpAgent: this.agents.httpAgent, httpsAgent: this.agents.httpsAgent }),
      ...(axios
        ? { transformRequest: [], transformResponse: [], allowAbsoluteUrls: true, ...(adapter && { adapter }) }
        : { proxy: false }),
    };
    // With no instance there is nothing to merge or intercept, so the adapter is called directly, for far less CPU.
    this.dispatch = axios ? (config) => axios.request(config) : (adapter ?? defaultAdapter);
  }

  /** Never rejects. `timeoutMs` covers everything from connecting to the body's last byte. */
  async send(request: HttpRequest, { signal, timeoutMs = Infinity }: RequestOptions): Promise<HttpReply | NoReply> {
    const isTimed = timeoutMs <= LONGEST_TIMER_MS;
    const controller = isTimed || signal ? new AbortController() : undefined;
    // A reason of our own spares making a DOMException for every request.
    const end = (): void => controller?.abort('ended');
    let timedOut = false;
    this.exchanges++;
    signal?.addEventListener('abort', end);
    try {
      this.agents?.dropIdleSockets();
      const pending = this.dispatch(this.configFor(request, controller?.signal));
      if (isTimed) {
        const expire = (): void => {
          timedOut = true;
          end();
        };
        this.clock.sleep(timeoutMs, { signal: controller?.signal, isTimeout: true }).then(expire, () => undefined);
      }
      return toReply(await (controller && this.isForeign ? untilAborted(pending, controller.signal) : pending));
    } catch (error) {
      const { message, code, neverSent } = describe(error);
      return {
        error: timedOut
          ? new RavenTimeoutException(`No answer within ${timeoutMs} ms. Raise timeoutMs if the request needs longer.`)
          : Object.assign(new Error(message), { code }),
        mayHaveArrived: !neverSent && !this.agents?.neverOpened(error),
      };
    } finally {
      signal?.removeEventListener('abort', end);
      end();
      if (--this.exchanges === 0 && this.closed) this.agents?.destroy();
    }
  }

  /** Closes the connections once the exchanges under way have ended, so that no write is cut off. */
  close(): void {
    this.closed = true;
    if (this.exchanges === 0) this.agents?.destroy();
  }

  private configFor({ method, url, headers, body }: HttpRequest, signal?: AbortSignal): InternalAxiosRequestConfig {
    // On Node 20, members that follow a spread cost several microseconds an object.
    return {
      method: method.toLowerCase(),
      url,
      headers: toAxiosHeaders(headers),
      data: typeof body === 'object' && (this.isForeign || !sendsPieces()) ? body.join('') : body,
      signal,
      ...this.settings,
    };
  }
}

function untilAborted<T>(pending: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const cancel = (): void => reject(new Error('canceled'));
    pending.then(resolve, reject);
    if (signal.aborted) cancel();
    signal.addEventListener('abort', cancel);
  });
}

function toReply({ status, data, headers }: AxiosResponse<unknown>): HttpReply {
  if (typeof status !== 'number') throw new Error('An axios interceptor or adapter did not return the response');
  const found = Object.entries<string | string[] | undefined>((headers ?? {}) as Record<string, string>);
  return {
    status,
    // Mock adapters often hand back the parsed body.
    text: typeof data === 'string' ? data : data === undefined || data === null ? '' : stringifyJson(data),
    header: (name) => found.find(([key]) => key.toLowerCase() === name)?.[1]?.toString(),
  };
}

/** Looks through the causes too, since axios and fetch each wrap the system's error. */
function describe(error: unknown): { message: string; code: string | undefined; neverSent: boolean } {
  let [message, neverSent] = ['The connection failed', false];
  let code: string | undefined;
  let link = error as Partial<NodeJS.ErrnoException> | null | undefined;
  for (let depth = 0; link && depth < 4; depth++, link = link.cause as typeof link) {
    if (typeof link.message === 'string' && link.message) message = link.message;
    if (typeof link.code === 'string') code = link.code;
    neverSent ||= link.syscall === 'connect' || NEVER_SENT.test(code ?? '');
  }
  return { message: code && !message.includes(code) ? `${message} (${code})` : message, code, neverSent };
}
