import type { JsonValue } from '../wire/json.js';

/** One logical request. The executor picks the node, retries, and turns error replies into typed errors. */
export interface Command<T> {
  method: 'GET' | 'HEAD' | 'POST' | 'PUT' | 'DELETE';
  /** Such as `/docs`. It is under `/databases/<name>` unless `scope` is `'server'`. */
  path: string;
  scope?: 'server';
  /** Not yet encoded. A pair whose value is undefined is left out. */
  query?: readonly (readonly [name: string, value: string | number | boolean | undefined])[];
  /** JSON text, whole or in pieces. Node spends more on allocating one huge string than on writing the JSON. */
  body?: string | readonly string[];
  /**
   * What may be done when no answer comes. A `'read'` is repeated freely, a `'raft'` command is repeated under one
   * `raft-request-id`, and a `'write'` only if it cannot have reached the server.
   */
  kind: 'read' | 'raft' | 'write';
  /** Pins the command to the node with this tag. */
  nodeTag?: string;
  /** How long the server is asked to wait before it answers, as for replicas. It is added to the default timeout. */
  serverWaitMs?: number;
  /** Called for a success and a 404 without a body. Any throw but a `MappingError` marks the reply as malformed. */
  parse(reply: Reply): T;
}

export interface Reply {
  status: number;
  /** Null if the reply had none. */
  body: JsonValue;
  header(lowerCaseName: string): string | undefined;
}

/** Limits on one call. */
export interface RequestOptions {
  /** Abandons the call. */
  signal?: AbortSignal;
  /** The longest wait for each attempt's answer. */
  timeoutMs?: number;
}

export interface ExecuteOptions extends RequestOptions {
  /** Sent as `Known-Raft-Index`: the node answers once it has applied cluster transactions up to it. */
  knownRaftIndex?: number;
}
