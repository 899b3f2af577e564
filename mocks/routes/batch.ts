import { runBatch, type CommandResult } from '../engine/batch.js';
import { runClusterTransaction } from '../engine/cluster-transaction.js';
import type { ClusterCommand, Put, SingleNodeCommand } from '../engine/commands.js';
import { ErrorType, ServerError } from '../engine/errors.js';
import { isIdentityRequest, nextIdentityId } from '../engine/identities.js';
import { json } from './answers.js';
import { raftRequestId, throughRaft, withLeader } from './consensus.js';
import { disablesGuards } from './database-record.js';
import { parseBatch } from './parse-batch.js';
import type { DatabaseContext, Outcome, Routes } from './route.js';
import { parseAssurances } from './write-assurance.js';

export const batchRoutes: Routes<DatabaseContext> = {
  'POST /bulk_docs': (context) => {
    const batch = parseBatch(context.request);
    return batch.clusterWide ? clusterWide(context, batch.commands) : singleNode(context, batch.commands);
  },
};

function clusterWide(context: DatabaseContext, commands: ClusterCommand[]): Outcome {
  const request = { commands, guarded: usesGuards(context), requestId: raftRequestId(context) };
  return withLeader(context, () => json(runClusterTransaction(context.site, context.cluster.raft, request), 201));
}

/** RavenDB turns guards off, without a word, for a client that does not say it is at least version 5.2. */
function usesGuards({ site, parameters, request }: DatabaseContext): boolean {
  const disabled = parameters.boolean('disableAtomicDocumentWrites') ?? disablesGuards(site.database);
  const version = /^(\d+)\.(\d+)(?:\.\d+){0,2}$/.exec(request.headers['raven-client-version']?.trim() ?? '');
  const [major, minor] = [Number(version?.[1]), Number(version?.[2])];
  return !disabled && (major > 5 || (major === 5 && minor >= 2));
}

function singleNode(context: DatabaseContext, commands: SingleNodeCommand[]): Outcome {
  const assure = parseAssurances(context);
  const commit = (): Outcome => {
    const results = runBatch(context.site, commands);
    return assure(
      () => writtenIds(commands, results),
      () => json({ Results: results }, 201),
    );
  };
  const identityPuts = commands.filter(
    (command): command is Put => command.type === 'PUT' && isIdentityRequest(command.id),
  );
  return identityPuts.length > 0 ? withIdentities(context, identityPuts, commit) : commit();
}

function writtenIds(commands: SingleNodeCommand[], results: CommandResult[]): string[] {
  return [
    ...results.flatMap((result) => ('@id' in result ? result['@id'] : 'Id' in result ? result.Id : [])),
    ...commands.flatMap((command) => (command.type === 'BatchPATCH' ? command.patches.map(({ id }) => id) : [])),
  ];
}

/** The values are taken before the transaction, so a batch that fails leaves gaps. */
function withIdentities(context: DatabaseContext, puts: Put[], next: () => Outcome): Outcome {
  const checked = puts.find(({ expectedVector }) => expectedVector);
  if (checked) {
    const message = `You cannot use a change vector with the identity id '${checked.id}', as it is always a new document.`;
    throw new ServerError(ErrorType.InvalidOperation, message);
  }
  const takeIds = (): string[] => puts.map(({ id }) => nextIdentityId(context.site, id));
  return throughRaft(context, 'batch of identities', takeIds, (ids) => {
    puts.forEach((put, place) => Object.assign(put, { id: ids[place] ?? put.id, expectedVector: '' }));
    return next();
  });
}
