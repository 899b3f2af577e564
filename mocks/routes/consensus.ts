import type { Outcome, ServerContext } from './route.js';

export function raftRequestId({ parameters }: ServerContext): string | undefined {
  return parameters.text('raft-request-id');
}

/** Runs a command that the cluster must agree on, once for each `raft-request-id`. */
export function throughRaft<T>(
  context: ServerContext,
  kind: string,
  command: (index: number) => T,
  answer: (result: T) => Outcome,
): Outcome {
  return answer(context.cluster.raft.run(kind, raftRequestId(context), command));
}
