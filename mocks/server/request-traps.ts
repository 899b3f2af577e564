import { checkNoOtherOptions, checkOption } from '../check-option.js';

/** A request as it arrives, before the server has acted on it. */
export interface ArrivingRequest {
  /** The tag of the node that it was sent to. */
  node: string;
  /** Null for a request to the server itself. */
  database: string | null;
  /** In upper case. */
  method: string;
  /** The route, in lower case and without the database or the query, such as `/bulk_docs`. */
  path: string;
  /** Path and query, as sent. */
  url: string;
  /** Empty if it has none. */
  body: string;
}

/**
 * Chooses a request by its fields or by a test. Fields pass over topology discovery unless `path` names it, so `{}`
 * is the next request that a program makes itself.
 */
export type RequestMatcher =
  Partial<Pick<ArrivingRequest, 'node' | 'database' | 'method' | 'path'>> | ((request: ArrivingRequest) => boolean);

/** A way for one request to fail. Either way the caller sees a broken connection, and cannot tell which it was. */
export type RequestFault = 'lost-request' | 'lost-response';

/** A request that the server keeps waiting, from {@link RavenServer.holdRequest}. */
export interface HeldRequest {
  /** Resolves once the request has arrived. */
  readonly arrived: Promise<ArrivingRequest>;
  /** Lets it go on, or fails it. Called before it has arrived, this decides what happens when it does. */
  release(fault?: RequestFault): void;
}

interface Trap {
  matches: (request: ArrivingRequest) => boolean;
  arrive: (request: ArrivingRequest) => void;
  released: Promise<RequestFault | undefined>;
}

export function isDiscovery({ database, path }: Pick<ArrivingRequest, 'database' | 'path'>): boolean {
  return database === null && (path === '/topology' || path === '/cluster/topology');
}

function toTest(matcher: RequestMatcher): Trap['matches'] {
  if (typeof matcher === 'function') return matcher;
  const { node, database, method, path, ...others } = matcher;
  checkNoOtherOptions(others, 'A request matcher');
  const agrees = (wanted: string | null | undefined, actual: string | null): boolean =>
    wanted === undefined || wanted?.toLowerCase() === actual?.toLowerCase();
  return (request) =>
    (path === undefined ? !isDiscovery(request) : agrees(path, request.path)) &&
    agrees(node, request.node) &&
    agrees(database, request.database) &&
    agrees(method, request.method);
}

/** Holds and faults that wait for their request. Each catches one, in the order in which they were set. */
export class RequestTraps {
  private readonly armed: Trap[] = [];
  private readonly unreleased = new Set<HeldRequest>();

  get isEmpty(): boolean {
    return this.armed.length === 0;
  }

  hold(matcher: RequestMatcher): HeldRequest {
    const matches = toTest(matcher);
    let arrive!: Trap['arrive'];
    let release!: HeldRequest['release'];
    const arrived = new Promise<ArrivingRequest>((resolve) => (arrive = resolve));
    const released = new Promise<RequestFault | undefined>((resolve) => (release = resolve));
    const held: HeldRequest = {
      arrived,
      release: (fault) => {
        checkFault(fault);
        this.unreleased.delete(held);
        release(fault);
      },
    };
    this.armed.push({ matches, arrive, released });
    this.unreleased.add(held);
    return held;
  }

  /** Resolves when the request may go on, with the fault that it is to meet, if any. */
  async spring(request: ArrivingRequest): Promise<RequestFault | undefined> {
    const place = this.armed.findIndex(({ matches }) => matches(request));
    const [trap] = place < 0 ? [] : this.armed.splice(place, 1);
    trap?.arrive(request);
    return trap?.released;
  }

  /** Requests that are being held are lost. */
  clear(): void {
    this.armed.length = 0;
    for (const held of this.unreleased) held.release('lost-request');
  }
}

export function checkFault(fault: RequestFault | undefined): void {
  const isKnown = fault === undefined || fault === 'lost-request' || fault === 'lost-response';
  checkOption(isKnown, 'fault', "'lost-request' or 'lost-response'", fault);
}
