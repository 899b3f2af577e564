import { ErrorType, ServerError } from '../engine/errors.js';
import { waitUntil, type Outcome, type ServerContext } from './route.js';

const LEADER_TIMEOUT_MS = 15_000;

export function raftRequestId({ parameters }: ServerContext): string | undefined {
  return parameters.text('raft-request-id');
}

/** Holds work that needs Raft until this node is part of a majority. */
export function withLeader({ cluster, request }: ServerContext, work: () => Outcome): Outcome {
  return waitUntil(
    () => cluster.network.hasMajority(request.node),
    LEADER_TIMEOUT_MS,
    (timedOut) => {
      if (!timedOut) return work();
      const message = `Could not send the command because there is no leader: node ${request.node} cannot reach a majority.`;
      throw new ServerError(ErrorType.Timeout, message);
    },
  );
}

/** Runs a command that the cluster must agree on, once for each `raft-request-id`. */
export function throughRaft<T>(
  context: ServerContext,
  kind: string,
  command: (index: number) => T,
  answer: (result: T) => Outcome,
): Outcome {
  return withLeader(context, () => answer(context.cluster.raft.run(kind, raftRequestId(context), command)));
}
