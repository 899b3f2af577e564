import type { Clock } from '../clock.js';
import { InvalidOperationException } from '../errors/index.js';
import { Attempts } from './attempts.js';
import type { Command, ExecuteOptions, RequestOptions } from './command.js';
import { checkTimeout, type ConnectionOptions } from './connection-options.js';
import { NodeSelector } from './node-selector.js';
import { judge, type Outcome } from './outcome.js';
import { newRaftRequestId } from './raft-request-id.js';
import { namedError } from './server-error.js';
import { healthCommand, topologyCommand, type ClusterNode } from './topology.js';
import { Transport } from './transport.js';
import { isProxyUrl, requestTarget } from './urls.js';

/** The protocol level, not our version. Unless it is numeric and at least 5.2, a server silently drops atomic guards. */
const CLIENT_VERSION = '7.2.3';

const DEFAULT_ATTEMPTS = 5;
const DEFAULT_TIMEOUT_MS = 30_000;
const DISCOVERY_TIMEOUT_MS = 15_000;
/** For probes and refreshes, which delay a request that could go ahead without them. */
const UPKEEP_TIMEOUT_MS = 2000;
/** The pause after a refresh that brought nothing new. */
const REFRESH_PAUSE_MS = 5000;

export interface ExecutorSettings {
  /** From `normalizeUrls`. */
  urls: readonly string[];
  /** Null for server-scope commands. */
  database: string | null;
  connection: ConnectionOptions;
  clock: Clock;
  disableTopologyUpdates: boolean;
}

/**
 * Runs commands against a cluster. Nothing happens in the background: a topology is refreshed, and a failed node
 * probed, at the start of a later request.
 */
export class RequestExecutor {
  private readonly transport: Transport;
  private readonly selector: NodeSelector;
  private readonly usesTopology: boolean;
  private discovery: Promise<void> | undefined;
  /** `'lost'`: no known node could serve, so even a topology with a lower etag is better. */
  private staleness: 'outdated' | 'lost' | undefined;
  private nextRefreshAt = -Infinity;
  private disposed = false;

  constructor(private readonly settings: ExecutorSettings) {
    this.transport = new Transport(settings.connection, settings.clock);
    this.selector = new NodeSelector(settings.urls, settings.clock);
    this.usesTopology = !settings.disableTopologyUpdates && !settings.urls.some(isProxyUrl);
  }

  async execute<T>(command: Command<T>, options: ExecuteOptions = {}): Promise<T> {
    const { database, clock } = this.settings;
    checkTimeout(options.timeoutMs);
    const target = requestTarget(command, database, command.kind === 'raft' ? newRaftRequestId(clock) : undefined);

    if (this.usesTopology && this.selector.etag === undefined) await this.discover(options);
    if (this.selector.ranked(command.nodeTag).length === 0) this.staleness ??= 'outdated';
    if (this.staleness) await this.refresh(options);
    const failedNode = this.selector.claimProbe();
    if (failedNode) await this.probe(failedNode, options);

    const timeoutMs = this.timeoutFor(options, DEFAULT_TIMEOUT_MS + (command.serverWaitMs ?? 0));
    const limits = { signal: options.signal, knownRaftIndex: options.knownRaftIndex, timeoutMs };
    return this.run(command, limits, () => this.selector.ranked(command.nodeTag), { target });
  }

  /** Refuses further attempts. Those under way get their answers. */
  dispose(): void {
    this.disposed = true;
    this.transport.close();
  }

  /** Callers share one discovery, except that nobody's signal or timeout may end it for another. */
  private discover(options: RequestOptions): Promise<void> {
    const limits = { signal: options.signal, timeoutMs: this.timeoutFor(options, DISCOVERY_TIMEOUT_MS) };
    const discover = async (): Promise<void> => {
      const command = topologyCommand(this.settings.database);
      this.selector.adopt(await this.run(command, limits, () => this.selector.topologySources()));
    };
    if (options.signal || options.timeoutMs) return discover();
    return (this.discovery ??= discover().finally(() => (this.discovery = undefined)));
  }

  /** Asks each node at most once. If that fails, the request goes on with the nodes that are known. */
  private async refresh(options: RequestOptions): Promise<void> {
    const { database, clock } = this.settings;
    if (!this.usesTopology || clock.now() < this.nextRefreshAt) return;
    const force = this.staleness === 'lost';
    const sources = this.selector.topologySources();
    this.staleness = undefined;
    this.nextRefreshAt = clock.now() + REFRESH_PAUSE_MS;
    try {
      const topology = await this.runOnceEach(topologyCommand(database), options, sources);
      if (this.selector.adopt(topology, force)) {
        this.staleness = undefined;
        this.nextRefreshAt = -Infinity;
      }
    } catch {
      this.staleness ??= 'outdated';
    }
  }

  /** The answer itself is of no interest: running the command marks the node as up or down. */
  private async probe(node: ClusterNode, options: RequestOptions): Promise<void> {
    const command = (this.usesTopology ? topologyCommand : healthCommand)(this.settings.database);
    await this.runOnceEach<unknown>(command, options, [node]).catch(() => undefined);
  }

  private runOnceEach<T>(command: Command<T>, options: RequestOptions, nodes: readonly ClusterNode[]): Promise<T> {
    const chosen = this.timeoutFor(options, UPKEEP_TIMEOUT_MS);
    const timeoutMs = this.settings.connection.adapter ? chosen : Math.min(chosen, UPKEEP_TIMEOUT_MS);
    return this.run(command, { signal: options.signal, timeoutMs }, () => nodes, { limit: nodes.length });
  }

  /** `target` is given for the caller's own command, and only that one bears on the topology. */
  private async run<T>(
    command: Command<T>,
    options: ExecuteOptions,
    nodes: () => readonly ClusterNode[],
    { target, limit }: { target?: string; limit?: number } = {},
  ): Promise<T> {
    const { database, connection, clock } = this.settings;
    limit ??= connection.maxAttempts ?? Math.max(DEFAULT_ATTEMPTS, nodes().length);
    const attempts = new Attempts(command, limit, clock);
    let outcome: Outcome<T>;
    try {
      for (;;) {
        options.signal?.throwIfAborted();
        if (this.disposed) throw new InvalidOperationException('The store is disposed. Create a new one.');
        if (!attempts.mayRetry()) {
          if (target) this.staleness = 'lost';
          throw attempts.summary();
        }
        const candidates = nodes();
        if (candidates.length === 0) {
          throw namedError('RequestedNodeUnavailableException', `Node ${command.nodeTag} is not in the topology.`);
        }
        const node = attempts.nextOf(candidates);
        if (!node) {
          await attempts.startRound(options.signal);
          continue;
        }

        attempts.begin(node);
        outcome = await this.attempt(command, node.url + (target ?? requestTarget(command, database)), options);
        if (outcome.kind !== 'unavailable' && outcome.kind !== 'moved' && outcome.kind !== 'uncertain') {
          this.selector.markUp(node);
          if (attempts.isSettledBy(outcome)) break;
          throw outcome.error ?? new Error('a failed comparison, which may be against its own first attempt');
        }
        attempts.recordFailure(node, outcome.error, outcome.kind === 'uncertain');
        if (!options.signal?.aborted) this.selector.markDown(node);
        if (outcome.kind === 'moved' && target) {
          this.staleness ??= 'outdated';
          await this.refresh(options);
        }
      }
    } catch (reason) {
      throw attempts.endedBy(reason);
    }
    if ('value' in outcome) return outcome.value;
    throw outcome.error;
  }

  private async attempt<T>(command: Command<T>, url: string, options: ExecuteOptions): Promise<Outcome<T>> {
    const { method, body } = command;
    const reply = await this.transport.send({ method, url, body, headers: this.headersFor(command, options) }, options);
    if ('header' in reply && reply.header('refresh-topology') !== undefined) this.staleness ??= 'outdated';
    return judge(command, reply, `${method} ${url.split('?', 1)[0]}`);
  }

  private headersFor({ body }: Command<unknown>, { knownRaftIndex = 0 }: ExecuteOptions): Record<string, string> {
    const { database, connection } = this.settings;
    const { etag } = this.selector;
    const headers: Record<string, string> = { Accept: 'application/json', ...connection.headers };
    headers['Raven-Client-Version'] = CLIENT_VERSION;
    if (body !== undefined) headers['Content-Type'] = 'application/json; charset=utf-8';
    if (etag !== undefined) headers[database === null ? 'Cluster-Topology-Etag' : 'Topology-Etag'] = `"${etag}"`;
    if (knownRaftIndex > 0) headers['Known-Raft-Index'] = String(knownRaftIndex);
    return headers;
  }

  /** An adapter gets no default, so that a store in the same process as its server needs no timers. */
  private timeoutFor({ timeoutMs }: RequestOptions, fallbackMs: number): number {
    const { connection } = this.settings;
    return timeoutMs ?? connection.timeoutMs ?? (connection.adapter ? Infinity : fallbackMs);
  }
}
