import type { Cluster } from '../engine/cluster.js';
import type { Site } from '../engine/database.js';
import type { ServerError } from '../engine/errors.js';
import type { PlainReply } from '../plain-http.js';
import type { Parameters } from './parameters.js';

/** A request that has reached a node. */
export interface NodeRequest {
  method: string;
  /** Path and query. */
  target: string;
  headers: Readonly<Record<string, string | undefined>>;
  body: string;
  /** The tag of the node that received it. */
  node: string;
  /** The address of every node, in tag order. */
  nodeUrls: readonly string[];
}

export interface ServerContext {
  cluster: Cluster;
  request: NodeRequest;
  parameters: Parameters;
}

export interface DatabaseContext extends ServerContext {
  site: Site;
}

interface Warns {
  /** Printed once, where the caller would otherwise hang without a word. */
  warning?: string;
}

export interface Answer extends PlainReply, Warns {
  error?: ServerError;
}

/** An answer that has to wait. The engine never blocks, so the server resumes it as a later step. */
export interface Pause extends Warns {
  until: () => boolean;
  timeoutMs: number;
  resume: (timedOut: boolean) => Outcome;
}

export type Outcome = Answer | Pause;

/** Handlers by method and lower-cased path, such as `'GET /docs'`. */
export type Routes<Context> = Record<string, (context: Context) => Outcome>;

export function isPause(outcome: Outcome): outcome is Pause {
  return 'until' in outcome;
}

/** Goes on at once if the condition holds already. */
export function waitUntil(until: Pause['until'], timeoutMs: number, resume: Pause['resume']): Outcome {
  return until() ? resume(false) : { until, timeoutMs, resume };
}

/** Goes on with the answer, however often the outcome pauses before it gives one. */
export function andThen(outcome: Outcome, next: (answer: Answer) => Outcome): Outcome {
  if (!isPause(outcome)) return next(outcome);
  return { ...outcome, resume: (timedOut) => andThen(outcome.resume(timedOut), next) };
}

/** Reads an etag-like header, whose quotes are optional. */
export function quotedHeader({ headers }: NodeRequest, name: string): string | undefined {
  const value = headers[name];
  return value?.startsWith('"') && value.endsWith('"') ? value.slice(1, -1) : value;
}
