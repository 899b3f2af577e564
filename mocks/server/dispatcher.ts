import type { Cluster } from '../engine/cluster.js';
import { ErrorType, ServerError } from '../engine/errors.js';
import { runDueSweeps } from '../engine/expiration.js';
import type { Effects } from '../engine/journal.js';
import type { ConnectionFailure, PlainReply, PlainRequest } from '../plain-http.js';
import { errorAnswer } from '../routes/answers.js';
import { isPause, type Answer, type NodeRequest, type Outcome } from '../routes/route.js';
import { parseTarget, route } from '../routes/router.js';
import type { DivergenceLog } from './divergence-log.js';
import { RequestLog } from './request-log.js';
import type { Timekeeper } from './timekeeper.js';

/** Takes a request from a transport to its node, through any pauses, and into the log. */
export class Dispatcher {
  readonly log = new RequestLog();
  private requestCount = 0;

  constructor(
    private readonly cluster: Cluster,
    private readonly time: Timekeeper,
    private readonly divergences: DivergenceLog,
    private readonly urls: readonly string[],
  ) {}

  async handle(plain: PlainRequest): Promise<PlainReply | ConnectionFailure> {
    const request = this.address(plain);
    if (!request) return { failure: 'refused' };

    const number = ++this.requestCount;
    const effects: Effects = { accesses: [], divergences: [] };
    let outcome = this.step(number, effects, () => route(this.cluster, request));
    while (isPause(outcome)) {
      const { until, timeoutMs, resume } = outcome;
      const end = await this.time.waiting.wait({ until, timeoutMs, signal: plain.signal });
      if (end === 'aborted') return { failure: 'reset' };
      outcome = this.step(number, effects, () => resume(end === 'timeout'));
    }

    const answer = this.reportDivergences(request, effects) ?? outcome;
    this.record(number, request, answer, effects);
    return { status: answer.status, headers: answer.headers, body: answer.body };
  }

  /** Null if no node listens at the request's address. */
  private address({ method, url, headers, body = '', nodeUrls = this.urls }: PlainRequest): NodeRequest | null {
    const place = nodeUrls.findIndex(
      (nodeUrl) => url.startsWith(nodeUrl) && /^[/?]?$/.test(url.charAt(nodeUrl.length)),
    );
    const [node, nodeUrl] = [this.cluster.tags[place], nodeUrls[place]];
    if (node === undefined || nodeUrl === undefined) return null;
    return { method, target: url.slice(nodeUrl.length), headers, body, node, nodeUrls };
  }

  private step(number: number, effects: Effects, work: () => Outcome): Outcome {
    // A real clock sets no timer for sweeps: nobody can tell that one is late until the next request.
    runDueSweeps(this.cluster);
    const outcome = this.cluster.environment.journal.during(number, effects, work);
    this.time.review(effects.accesses.some(({ action }) => action !== 'read'));
    return outcome;
  }

  /** An `onDivergence` that throws means to fail the test, so its error replaces the answer. */
  private reportDivergences(request: NodeRequest, effects: Effects): Answer | null {
    try {
      for (const divergence of effects.divergences) this.divergences.add(divergence);
      return null;
    } catch (thrown) {
      return errorAnswer(request.target, new ServerError(ErrorType.Unexpected, `onDivergence threw ${String(thrown)}`));
    }
  }

  private record(number: number, request: NodeRequest, { status, error }: Answer, effects: Effects): void {
    const { node, method, target: url, headers, body } = request;
    const refusal = error ? { type: error.type, message: error.message, clashes: error.clashes } : null;
    const [time, database] = [this.time.now(), parseTarget(url).database];
    this.log.add(
      { number, time, node, database, method, url, headers, body, status, error: refusal },
      effects.accesses,
    );
  }
}
