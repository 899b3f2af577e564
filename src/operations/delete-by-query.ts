import { namedError, serverError } from '../http/server-error.js';
import { queryBody, type IndexQuery } from '../query/index-query.js';
import type { ErrorReply } from '../wire/protocol.js';
import { formatTimeSpan } from '../wire/time-span.js';
import { checkOptions, checkText } from '../arguments.js';
import { Operation, type OperationContext } from './operation.js';
import { camelCased } from './replies.js';

const POLL_MS = 500;

/** Options of a {@link DeleteByQueryOperation}. */
export interface QueryOperationOptions {
  /** Goes ahead on an index that has not caught up with all writes. Otherwise that fails the operation. */
  allowStale?: boolean;
  /** How long to wait for the index to catch up, in milliseconds. */
  staleTimeout?: number;
  /** Slows the deletes down to this rate. */
  maxOpsPerSecond?: number;
}

/** Work that the server has begun. */
export interface OperationCompletionAwaiter {
  /** Its number on the node that runs it. */
  readonly id: number;
  /**
   * Asks that node every half second until the work has ended. The signal given to `send` ends the wait, not the work.
   * @throws RavenException if the work failed or was cancelled, or the node no longer knows of it.
   */
  waitForCompletion(): Promise<void>;
}

interface OperationState {
  Status: 'InProgress' | 'Completed' | 'Faulted' | 'Canceled';
  Result: ErrorReply & { StatusCode: number };
}

/**
 * Deletes the documents that a query matches. The deletes are unchecked single-node writes in several transactions, and
 * leave atomic guards behind.
 *
 * @throws InvalidArgumentException from `send`, if the RQL is blank or an option unknown.
 * @example
 * ```ts
 * import { DeleteByQueryOperation, DocumentStore } from 'ravenkit';
 *
 * const store = new DocumentStore('http://127.0.0.1:8080', 'shop');
 * const query = { query: 'from Users where age < $age', queryParameters: { age: 18 } };
 * const operation = await store.operations.send(new DeleteByQueryOperation(query));
 * await operation.waitForCompletion();
 * ```
 */
export class DeleteByQueryOperation extends Operation<OperationCompletionAwaiter> {
  readonly #query: IndexQuery;
  readonly #options: QueryOperationOptions;

  /** Takes RQL, RQL with parameters, or the `getIndexQuery()` of a session's query. */
  constructor(query: string | IndexQuery, options: QueryOperationOptions = {}) {
    super();
    this.#query = typeof query === 'string' ? { query } : query;
    this.#options = options;
  }

  /** @internal */
  async run(context: OperationContext): Promise<OperationCompletionAwaiter> {
    checkText(this.#query?.query, 'The RQL, or the getIndexQuery() of a query,');
    checkOptions(this.#options, 'The operation', ['allowStale', 'staleTimeout', 'maxOpsPerSecond']);
    const { allowStale, staleTimeout, maxOpsPerSecond } = this.#options;
    const { operationId: id, operationNodeTag: nodeTag } = await context.execute({
      method: 'DELETE',
      path: '/queries',
      query: [
        ['allowStale', allowStale],
        ['maxOpsPerSec', maxOpsPerSecond],
        ['staleTimeout', staleTimeout ? formatTimeSpan(staleTimeout) : undefined],
      ],
      body: queryBody(context.mapper, this.#query),
      kind: 'write',
      parse: camelCased<{ operationId: number; operationNodeTag: string }>,
    });
    return { id, waitForCompletion: () => waitForCompletion(context, id, nodeTag) };
  }
}

async function waitForCompletion(context: OperationContext, id: number, nodeTag: string): Promise<void> {
  for (;;) {
    const state = await context.execute({
      method: 'GET',
      path: '/operations/state',
      query: [
        ['id', id],
        ['nodeTag', nodeTag],
      ],
      kind: 'read',
      nodeTag,
      parse: ({ body }) => body as unknown as OperationState | null,
    });
    if (state?.Status === 'Completed') return;
    if (state?.Status === 'Faulted') throw serverError(state.Result.StatusCode, state.Result, false);
    if (state?.Status !== 'InProgress') {
      throw namedError('OperationCanceledException', `Operation ${id} was cancelled or lost. Send it again.`);
    }
    await context.clock.sleep(POLL_MS);
  }
}
