import type { Command } from '../http/command.js';
import { expectInReply, resultsOf } from '../operations/replies.js';
import { stringifyJson } from '../wire/json.js';
import type { BatchCommand, BatchReply, BatchResult } from '../wire/protocol.js';
import { formatTimeSpan } from '../wire/time-span.js';
import type { SessionSettings } from './session-settings.js';

const COMMANDS_PER_PIECE = 40;

/** The command for a save. Its reply has one result for each command but a read check, in the commands' order. */
export function batchCommand(commands: BatchCommand[], settings: SessionSettings): Command<BatchReply> {
  const { clusterWide, replicationWait: replication, indexWait: index } = settings;
  const query: [string, string | number | boolean][] = [];
  // Said even when false: left out, the server's configuration could turn guards off unseen.
  if (clusterWide) query.push(['disableAtomicDocumentWrites', settings.guardsDisabled]);
  if (replication) {
    query.push(
      ['waitForReplicasTimeout', formatTimeSpan(replication.timeout)],
      ['throwOnTimeoutInWaitForReplicas', replication.throwOnTimeout],
      ['numberOfReplicasToWaitFor', replication.majority ? 'majority' : replication.replicas],
    );
  }
  if (index) {
    query.push(['waitForIndexesTimeout', formatTimeSpan(index.timeout)], ['waitForIndexThrow', index.throwOnTimeout]);
    for (const name of index.indexes) query.push(['waitForSpecificIndex', name]);
  }
  return {
    method: 'POST',
    path: '/bulk_docs',
    query,
    body: batchBody(commands, clusterWide),
    kind: clusterWide ? 'raft' : 'write',
    serverWaitMs: (replication?.timeout ?? 0) + (index?.timeout ?? 0),
    parse(reply) {
      expectInReply(reply.body, 'a body');
      const Results = matchResults(commands, resultsOf<BatchResult | null>(reply));
      return { Results, TransactionIndex: (reply.body as Partial<BatchReply>).TransactionIndex };
    },
  };
}

function batchBody(commands: BatchCommand[], clusterWide: boolean): string | string[] {
  // The server reads this as a stream, and notices the mode only if it directly follows the commands.
  const [start, end] = ['{"Commands":[', clusterWide ? '],"TransactionMode":"ClusterWide"}' : ']}'];
  const pieces = [start];
  for (let place = 0; place < commands.length; place += COMMANDS_PER_PIECE) {
    if (place > 0) pieces.push(',');
    pieces.push(stringifyJson(commands.slice(place, place + COMMANDS_PER_PIECE)).slice(1, -1));
  }
  pieces.push(end);
  return commands.length > COMMANDS_PER_PIECE ? pieces : pieces.join('');
}

/** A cluster-wide reply lists documents before compare-exchange items, so only the order within a type is kept. */
function matchResults(commands: BatchCommand[], results: (BatchResult | null)[]): BatchResult[] {
  const byType = new Map<string | undefined, (BatchResult | null)[]>();
  for (const result of results.reverse()) {
    const sameType = byType.get(result?.Type);
    if (sameType) sameType.push(result);
    else byType.set(result?.Type, [result]);
  }
  return commands
    .filter(({ Type }) => Type !== 'BatchTrackChanges')
    .map(({ Type }) => {
      const result = byType.get(Type)?.pop();
      expectInReply(result && isComplete(result), `the result of a ${Type} command`);
      return result;
    });
}

function isComplete(result: BatchResult): boolean {
  if (result.Type === 'PUT') return typeof result['@id'] === 'string' && typeof result['@change-vector'] === 'string';
  return result.Type !== 'CompareExchangePUT' || typeof result.Index === 'number';
}
