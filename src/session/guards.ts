import { RavenException } from '../errors/index.js';
import { lowerKey } from '../wire/keys.js';
import type { BatchReply, DeleteCommand, PutCommand } from '../wire/protocol.js';
import { getDocumentsCommand } from './document-commands.js';
import type { SessionRequests } from './session-requests.js';

/**
 * A document recreated by a single-node write can have a guard that its vector does not mention, and only a
 * cluster-wide load by id reveals it. This makes that load for documents that were read another way. A document
 * that has changed since keeps its old vector, and so conflicts as it should.
 */
export async function revealGuards(requests: SessionRequests, commands: (PutCommand | DeleteCommand)[]): Promise<void> {
  const ids = commands.map(({ Id }) => Id ?? '');
  const { Results } = await requests.send(getDocumentsCommand(ids, true, [['metadataOnly', true]]));
  const current = new Map(Results.map(({ '@metadata': found }) => [lowerKey(found['@id']), found['@change-vector']]));
  for (const command of commands) {
    const changeVector = current.get(lowerKey(command.Id ?? ''));
    if (changeVector && version(changeVector) === version(command.OriginalChangeVector ?? '')) {
      command.OriginalChangeVector = changeVector;
    }
  }
}

function version(changeVector: string): string {
  const entries = changeVector.split(/, ?/).filter((entry) => !entry.startsWith('TRXN:'));
  return entries.sort().join();
}

/** A server that misses the mode or the client's version commits all the same, and says nothing. */
export function checkGuarantees({ Results, TransactionIndex }: BatchReply, guarded: boolean): void {
  const unguarded = (result: BatchReply['Results'][number]): boolean =>
    '@change-vector' in result && !result['@change-vector']?.includes('TRXN:');
  const lost = !TransactionIndex
    ? 'ONLY on one node, not cluster-wide: the reply has no TransactionIndex'
    : guarded && Results.some(unguarded) && 'without atomic guards: a change vector in the reply has no TRXN entry';
  if (!lost) return;
  const error = new RavenException(
    `The save was committed, but ${lost}. Check that the server is RavenDB 5.2 or later, and that no proxy or ` +
      'interceptor changes the body, the query string or the Raven-Client-Version header.',
  );
  error.name = 'ClientVersionMismatchException';
  throw error;
}
