import type { Clock } from '../clock.js';
import { AllTopologyNodesDownException, OutcomeUnknownError, RavenException } from '../errors/index.js';
import type { Command } from './command.js';
import type { Outcome } from './outcome.js';
import type { ClusterNode } from './topology.js';

const FIRST_BACKOFF_MS = 100;
const LONGEST_BACKOFF_MS = 2000;

/**
 * A cluster recognises a repeat only among its last 2,048 commands. Past this age, a failed comparison may be the
 * repeat colliding with its own first attempt, and reporting a conflict would make the caller do the work twice.
 */
const TRUST_COMPARISON_MS = 2000;
/** Past this age a Raft command is not sent again at all. */
const RESEND_MS = 60_000;

/** The attempts of one call: which node is next, whether there may be another, and what to tell the caller. */
export class Attempts {
  private count = 0;
  private rounds = 0;
  private sentAt = 0;
  /** When the first attempt left that may have written something. */
  private inDoubtSince: number | undefined;
  private lastError: Error | undefined;
  private readonly failures = new Map<string, Error>();
  private readonly triedThisRound = new Set<string>();

  constructor(
    private readonly command: Command<unknown>,
    private readonly limit: number,
    private readonly clock: Clock,
  ) {}

  /** The best node that has not had its turn in this round. */
  nextOf(nodes: readonly ClusterNode[]): ClusterNode | undefined {
    return nodes.find(({ url }) => !this.triedThisRound.has(url));
  }

  /** Waits, longer each time, and then gives every node another turn. */
  async startRound(signal: AbortSignal | undefined): Promise<void> {
    const longest = Math.min(FIRST_BACKOFF_MS * 2 ** this.rounds++, LONGEST_BACKOFF_MS);
    await this.clock.sleep(Math.round((longest * (1 + this.clock.random())) / 2), { signal });
    this.triedThisRound.clear();
  }

  begin({ url }: ClusterNode): void {
    this.count++;
    this.sentAt = this.clock.now();
    this.triedThisRound.add(url);
  }

  recordFailure({ url }: ClusterNode, error: Error, mayHaveApplied: boolean): void {
    this.lastError = error;
    this.failures.set(url, error);
    if (mayHaveApplied && this.command.kind !== 'read') this.inDoubtSince ??= this.sentAt;
  }

  mayRetry(): boolean {
    if (this.count >= this.limit) return false;
    return this.inDoubtSince === undefined || (this.command.kind === 'raft' && this.doubtAge() <= RESEND_MS);
  }

  /** Whether this answer speaks for the earlier attempts too. */
  isSettledBy({ kind }: Outcome<unknown>): boolean {
    if (this.inDoubtSince === undefined) return true;
    return kind === 'accepted' || (kind === 'compared' && this.doubtAge() <= TRUST_COMPARISON_MS);
  }

  /** What to throw when `reason` ends the call: itself, unless something may have been written. */
  endedBy(reason: unknown): unknown {
    if (this.inDoubtSince === undefined) return reason;
    const { method, path } = this.command;
    return new OutcomeUnknownError(
      `${method} ${path} may or may not have been applied. Read the data before repeating it. ` +
        `It ended with: ${String((reason as Error | null)?.message ?? reason)}`,
      { cause: reason },
    );
  }

  /** Why no attempt succeeded. A lone node's own answer says more than "all nodes are down". */
  summary(): unknown {
    const cause = this.lastError;
    if (this.inDoubtSince !== undefined || (this.failures.size === 1 && cause instanceof RavenException)) return cause;
    const { method, path } = this.command;
    const reasons = [...this.failures].map(([url, { message }]) => `\n${url}: ${message}`);
    return new AllTopologyNodesDownException(
      `${method} ${path} failed after ${this.count} attempt(s). Check that a node is up and reachable.${reasons.join('')}`,
      { cause },
    );
  }

  private doubtAge(): number {
    return this.clock.now() - (this.inDoubtSince ?? 0);
  }
}
