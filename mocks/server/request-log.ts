import type { Clash } from '../engine/errors.js';
import type { Access } from '../engine/journal.js';
import type { Answer, NodeRequest } from '../routes/route.js';
import { parseTarget } from '../routes/router.js';

const KEPT_REQUESTS = 1000;
const KEPT_BODY_LENGTH = 16_384;
const KEPT_ACCESSES = 50;

/** A document or compare-exchange item that a request read or wrote. */
export interface LoggedAccess {
  /** What was done. */
  action: 'read' | 'write' | 'delete';
  /** What it was done to. */
  resource: 'document' | 'compareExchange';
  /** The tag of the node whose documents were used. Null for an item, which the whole cluster shares. */
  node: string | null;
  /** The id or key, in lower case. */
  key: string;
  /** True if this covers every key that starts with `key`, as a listing or a query does. */
  prefix: boolean;
  /** The collection written to, or the only one that a query looked at, in lower case. */
  collection?: string;
  /** The change vector or index that was read or written. Null if there was none. */
  version: string | null;
}

/** A request that the server has answered. */
export interface LoggedRequest {
  /** Counts up from 1 in the order of arrival. */
  number: number;
  /** The server's time when it answered, in milliseconds since the Unix epoch. */
  time: number;
  /** The tag of the node that served it. */
  node: string;
  /** Null for a request to the server itself. */
  database: string | null;
  /** In upper case. */
  method: string;
  /** Path and query. */
  url: string;
  /** With lower-case names. */
  headers: Readonly<Record<string, string | undefined>>;
  /** Empty if it had none, and null if it was too long to keep (over 16,384 characters). */
  body: string | null;
  /** The status of the reply. */
  status: number;
  /** The first 50 things that it read. */
  reads: readonly LoggedAccess[];
  /** The first 50 things that it wrote or deleted. */
  writes: readonly LoggedAccess[];
  /** Why it was refused, if it was. */
  error: {
    /** The full name of RavenDB's exception. */
    type: string;
    /** As in the reply. */
    message: string;
    /** For a conflict, the comparisons that failed. */
    clashes: readonly Clash[];
  } | null;
}

interface Served {
  number: number;
  request: NodeRequest;
  accesses: readonly Access[];
}

function isLogged(access: Access): access is Access & LoggedAccess {
  return access.resource === 'document' || access.resource === 'compareExchange';
}

/** The latest requests, in bounded memory. */
export class RequestLog {
  /** Goes up with every change. */
  revision = 0;
  private entries: LoggedRequest[] = [];

  get requests(): LoggedRequest[] {
    return this.entries.slice();
  }

  add({ number, request, accesses }: Served, { status, error }: Answer, time: number): void {
    const { node, method, target: url, headers } = request;
    const { database } = parseTarget(url);
    const reads: LoggedAccess[] = [];
    const writes: LoggedAccess[] = [];
    for (const access of accesses) {
      const list = access.action === 'read' ? reads : writes;
      if (list.length < KEPT_ACCESSES && isLogged(access)) list.push(access);
    }
    const body = request.body.length <= KEPT_BODY_LENGTH ? request.body : null;
    const refusal = error ? { type: error.type, message: error.message, clashes: error.clashes } : null;
    const entry = { number, time, node, database, method, url, headers, body, status, reads, writes, error: refusal };
    if (this.entries.push(entry) > KEPT_REQUESTS) this.entries.shift();
    this.revision++;
  }

  clear(): void {
    this.entries = [];
    this.revision++;
  }
}
