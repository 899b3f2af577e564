import type { Clock, SleepOptions } from '../../src/index.js';
import type { TopologyReply } from '../../src/wire/protocol.js';
import { Random } from '../engine/random.js';
import type { ConnectionFailure, PlainReply, PlainRequest } from '../plain-http.js';
import type { NodeRequest } from '../routes/route.js';
import { describeArrival } from '../server/dispatcher.js';
import { checkOption } from '../check-option.js';
import type { ReferenceServer } from '../server/reference-server.js';
import { isDiscovery, type ArrivingRequest } from '../server/request-traps.js';
import { whenItemChanges } from '../server/store-clock.js';
import { createAdapter } from '../transports/axios-adapter.js';
import { createFetch } from '../transports/fetch.js';
import type { ActorContext } from './program.js';

export const DATABASE = 'test';

/** A poll may come this much of the time already waited too late, so that a long lease does not take endless steps. */
const POLL_SLACK = 0.05;

export interface PendingRequest {
  /** Counts the actor's requests from 1. */
  readonly number: number;
  readonly request: NodeRequest;
  readonly signal: AbortSignal | undefined;
  answer(reply: PlainReply | ConnectionFailure): void;
}

/** One actor in one run: its way to the server, and what it is waiting for. */
export class Actor {
  /** Requests that wait for their turn. */
  readonly pending = new Set<PendingRequest>();
  /** The compare-exchange keys that it sleeps on, once for each sleep. */
  readonly polling: string[] = [];
  result: PromiseSettledResult<unknown> | null = null;
  /** How far down its own order of nodes it has gone. Zero while it keeps to the one it prefers. */
  furthestRank = 0;
  /** Requests that have had their turn and are paused inside the server. */
  paused = 0;
  sleeping = 0;
  /** Rises whenever it is heard from. */
  activity = 0;
  usesFetch = false;
  private onLateRequest: ((request: ArrivingRequest) => void) | null = null;
  private preferredPlace = 0;
  private requestCount = 0;
  private readonly pollingSince = new Map<string, { index: number | undefined; time: number }>();

  /**
   * @param activityLimit Past this the actor is parked, so that a loop which takes no steps cannot hang the run.
   * @param onActivity Called whenever it is heard from.
   */
  constructor(
    readonly name: string,
    private readonly server: ReferenceServer,
    private readonly activityLimit: number,
    private readonly onActivity: () => void,
  ) {}

  /** True unless it is busy with something that the server knows nothing of. */
  get isAccountedFor(): boolean {
    return this.result !== null || this.pending.size + this.paused + this.sleeping + this.polling.length > 0;
  }

  get isRunaway(): boolean {
    return this.activity > this.activityLimit;
  }

  prefer(node: string): void {
    this.preferredPlace = this.server.cluster.tags.indexOf(node);
  }

  /** A node's place in the order in which this actor fails over. */
  rankOf(node: string): number {
    const { tags } = this.server.cluster;
    return (tags.indexOf(node) - this.preferredPlace + tags.length) % tags.length;
  }

  start(work: (context: ActorContext) => unknown): void {
    const { server } = this;
    const fetch = createFetch((request) => this.send(request, 'fetch'));
    const adapter = createAdapter((request) => this.send(request, 'store'));
    const context: ActorContext = {
      store: server.createStore(DATABASE, { adapter, clock: this.storeClock() }),
      fetch: (input, init) => {
        this.usesFetch = true;
        return fetch(input, init);
      },
      urls: this.preferredFirst(server.urls),
      database: DATABASE,
      clock: { now: () => server.time.now(), sleep: (milliseconds) => this.sleep(milliseconds) },
    };
    void Promise.allSettled([Promise.resolve(context).then(work)]).then(([result]) => {
      this.result = result;
      this.onActivity();
    });
  }

  /** Its schedule is over, so whatever it still sends is served at once. */
  dismiss(onLateRequest: (request: ArrivingRequest) => void): void {
    this.onLateRequest = onLateRequest;
  }

  private async heardFrom(): Promise<void> {
    this.activity++;
    this.onActivity();
    if (this.isRunaway) await new Promise(() => undefined);
  }

  private async send(plain: PlainRequest, way: 'store' | 'fetch'): Promise<PlainReply | ConnectionFailure> {
    await this.heardFrom();
    const request = this.server.dispatcher.address(plain);
    if (!request) return { failure: 'refused' };
    const arrival = describeArrival(request);
    if (isDiscovery(arrival)) return this.reorderTopology(await this.server.handle(plain));
    if (this.onLateRequest) {
      // Other clients check on nodes in the background, which is no fault of the program.
      if (way === 'store') this.onLateRequest(arrival);
      return this.server.handle(plain);
    }
    this.furthestRank = Math.max(this.furthestRank, this.rankOf(request.node));
    return new Promise((answer) => {
      this.pending.add({ number: ++this.requestCount, request, signal: plain.signal, answer });
    });
  }

  /** Clients use the first node of a topology. */
  private reorderTopology(reply: PlainReply | ConnectionFailure): PlainReply | ConnectionFailure {
    if (this.preferredPlace === 0 || 'failure' in reply) return reply;
    const topology = JSON.parse(reply.body) as Partial<TopologyReply>;
    if (!topology.Nodes) return reply;
    return { ...reply, body: JSON.stringify({ ...topology, Nodes: this.preferredFirst(topology.Nodes) }) };
  }

  private preferredFirst<T>(nodes: readonly T[]): T[] {
    return [...nodes.slice(this.preferredPlace), ...nodes.slice(0, this.preferredPlace)];
  }

  private storeClock(): Clock {
    const random = Random.forPurpose(0, `actor ${this.name}`);
    return {
      now: () => this.server.time.now(),
      random: () => random.next(),
      sleep: async (milliseconds, { signal, pollingKey, isTimeout }: SleepOptions = {}) => {
        // A back-off ends at once: the request after it can be put off for as long as any order needs.
        await this.heardFrom();
        if (isTimeout) await this.server.time.waiting.wait({ timeoutMs: milliseconds, signal });
        else if (pollingKey !== undefined) await this.poll(pollingKey, milliseconds, signal);
        if (signal?.aborted) throw signal.reason;
      },
    };
  }

  private async sleep(milliseconds: number): Promise<void> {
    checkOption(
      typeof milliseconds === 'number' && !Number.isNaN(milliseconds),
      'milliseconds',
      'a number',
      milliseconds,
    );
    await this.heardFrom();
    if (milliseconds <= 0) return;
    this.sleeping++;
    await this.server.time.waiting.wait({ timeoutMs: milliseconds });
    this.sleeping--;
  }

  private async poll(key: string, milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
    const { cluster, time } = this.server;
    const until = whenItemChanges(cluster, DATABASE, key);
    if (!until) return;
    const index = cluster.find(DATABASE)?.items.peek(key)?.index;
    if (this.pollingSince.get(key)?.index !== index) this.pollingSince.set(key, { index, time: time.now() });
    const waited = time.now() - (this.pollingSince.get(key)?.time ?? 0);

    this.polling.push(key);
    await time.waiting.wait({ until, timeoutMs: Math.max(milliseconds, Math.floor(waited * POLL_SLACK)), signal });
    this.polling.splice(this.polling.indexOf(key), 1);
  }
}
