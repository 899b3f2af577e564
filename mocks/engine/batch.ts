import type { BatchResult } from '../../src/wire/protocol.js';
import type { SingleNodeCommand } from './commands.js';
import type { Site } from './database.js';
import { modifiedDocument, patchDocument } from './patch.js';
import { checkUnchanged, deleteByPrefix, deleteDocument, putDocument } from './single-node.js';
import { protectTestData } from './test-data.js';

export type CommandResult = BatchResult | { Type: 'BatchPATCH' };

/** Runs commands in order on one node. The first failure undoes them all. */
export function runBatch(site: Site, commands: readonly SingleNodeCommand[]): CommandResult[] {
  return site.replica.atomically(() => commands.map((command) => runCommand(site, command)));
}

function runCommand(site: Site, command: SingleNodeCommand): CommandResult {
  switch (command.type) {
    case 'PUT': {
      protectTestData(site, command);
      const { id, body, vector, lastModified } = putDocument(site, command);
      const { name } = site.replica.table.collection(body.collection);
      return { Type: 'PUT', '@id': id, '@collection': name, '@change-vector': vector, '@last-modified': lastModified };
    }
    case 'DELETE': {
      const { id, prefixed, expectedVector } = command;
      const deleted = prefixed ? deleteByPrefix(site, id) : deleteDocument(site, id, expectedVector);
      return { Id: id, Type: 'DELETE', Deleted: deleted, ...(deleted && { ChangeVector: null }) };
    }
    case 'PATCH': {
      const outcome = patchDocument(site, command);
      return {
        Id: command.id,
        ChangeVector: outcome.written?.vector ?? null,
        LastModified: outcome.document?.lastModified ?? null,
        Type: 'PATCH',
        PatchStatus: outcome.status,
        Debug: null,
        ...(command.returnDocument && { ModifiedDocument: modifiedDocument(site, outcome) }),
      };
    }
    case 'BatchPATCH':
      for (const patch of command.patches) patchDocument(site, patch);
      return { Type: 'BatchPATCH' };
    case 'BatchTrackChanges':
      for (const [id, vector] of command.vectors) checkUnchanged(site, id, vector);
      return { Type: 'BatchTrackChanges' };
  }
}
