import type { Cluster } from '../engine/cluster.js';
import { ErrorType, ServerError } from '../engine/errors.js';
import type { Effects } from '../engine/journal.js';
import { runBackgroundWork } from '../engine/background.js';
import type { ConnectionFailure, PlainReply, PlainRequest } from '../plain-http.js';
import { errorAnswer } from '../routes/answers.js';
import { isPause, type Answer, type NodeRequest, type Outcome } from '../routes/route.js';
import { parseTarget, route } from '../routes/router.js';
import type { DivergenceLog } from './divergence-log.js';
import { RequestLog } from './request-log.js';
import { RequestTraps, type ArrivingRequest } from './request-traps.js';
import type { Timekeeper } from './timekeeper.js';

/** A request that has been given its number, and all that it has done so far. */
export interface Visit extends Effects {
  readonly number: number;
  readonly request: NodeRequest;
  answer?: Answer;
}

export function describeArrival({ node, method, target, body }: NodeRequest): ArrivingRequest {
  const { database, path } = parseTarget(target);
  return { node, database, method, path, url: target, body };
}

/** Takes a request from a transport to its node, through any holds and pauses, and into the log. */
export class Dispatcher {
  readonly log = new RequestLog();
  readonly traps = new RequestTraps();
  private readonly warned = new Set<string>();
  private requestCount = 0;

  constructor(
    private readonly cluster: Cluster,
    private readonly time: Timekeeper,
    private readonly divergences: DivergenceLog,
    private readonly urls: readonly string[],
  ) {}

  async handle(plain: PlainRequest): Promise<PlainReply | ConnectionFailure> {
    const request = this.address(plain);
    if (!request || !this.cluster.network.isRunning(request.node)) return { failure: 'refused' };
    const fault = this.traps.isEmpty ? undefined : await this.traps.spring(describeArrival(request));
    if (fault === 'lost-request') return { failure: 'reset' };
    const reply = await this.serve(this.admit(request), plain.signal);
    return fault === 'lost-response' ? { failure: 'reset' } : reply;
  }

  /** Null if no node has the request's address. */
  address({ method, url, headers, body = '', nodeUrls = this.urls }: PlainRequest): NodeRequest | null {
    const isUnder = (nodeUrl: string): boolean => url.startsWith(nodeUrl) && '/?'.includes(url.charAt(nodeUrl.length));
    const place = nodeUrls.findIndex(isUnder);
    const [node, nodeUrl] = [this.cluster.tags[place], nodeUrls[place]];
    if (node === undefined || nodeUrl === undefined) return null;
    return { method, target: url.slice(nodeUrl.length), headers, body, node, nodeUrls };
  }

  admit(request: NodeRequest): Visit {
    return { number: ++this.requestCount, request, accesses: [], divergences: [] };
  }

  /** Does the request's work before it returns, unless the request has to pause. */
  async serve(visit: Visit, signal: AbortSignal | undefined): Promise<PlainReply | ConnectionFailure> {
    const { generation, network } = this.cluster;
    // A request that waits through a reset or restore would go on with a database that is gone.
    const isStopped = (): boolean => !network.isRunning(visit.request.node) || this.cluster.generation !== generation;
    if (isStopped()) return { failure: 'reset' };
    let outcome = this.step(visit, () => route(this.cluster, visit.request));
    while (isPause(outcome)) {
      const { until, timeoutMs, resume } = outcome;
      const isOver = (): boolean => isStopped() || until();
      const end = isOver() ? 'ready' : await this.time.waiting.wait({ until: isOver, timeoutMs, signal });
      if (end === 'aborted' || isStopped()) return { failure: 'reset' };
      // What ended the wait may have been undone again before this turn came.
      if (end === 'timeout' || until()) outcome = this.step(visit, () => resume(!until()));
    }

    const { status, headers, body } = (visit.answer = this.reportDivergences(visit) ?? outcome);
    this.log.add(visit, visit.answer, this.time.now());
    return { status, headers, body };
  }

  private step(visit: Visit, work: () => Outcome): Outcome {
    // A real clock sets no timer for sweeps: nobody can tell that one is late until the next request.
    runBackgroundWork(this.cluster);
    const outcome = this.cluster.environment.journal.during(visit.number, visit, work);
    this.cluster.replicateUnlessHeld();
    this.time.review(visit.accesses.some(({ action }) => action !== 'read'));
    if (outcome.warning) this.warnOnce(outcome.warning);
    return outcome;
  }

  private warnOnce(warning: string): void {
    if (!this.warned.has(warning)) console.warn(`[ravenkit] ${warning}`);
    this.warned.add(warning);
  }

  /** An `onDivergence` that throws means to fail the test, so its error replaces the answer. */
  private reportDivergences({ request, divergences }: Visit): Answer | null {
    try {
      for (const divergence of divergences) this.divergences.add(divergence);
      return null;
    } catch (thrown) {
      return errorAnswer(request.target, new ServerError(ErrorType.Unexpected, `onDivergence threw ${String(thrown)}`));
    }
  }
}
