import { getMember, isJsonObject, type JsonObject, type JsonValue } from '../../src/wire/json.js';
import type { ClusterCommand, Delete, Put, SingleNodeCommand } from '../engine/commands.js';
import { checkIndex, toItemValue } from '../engine/compare-exchange.js';
import { toDocumentBody } from '../engine/document.js';
import { ErrorType, notModelled, ServerError } from '../engine/errors.js';
import { Members } from './body.js';
import { parseBatchPatch, parsePatch } from './patch.js';
import type { NodeRequest } from './route.js';

export type Batch =
  { clusterWide: true; commands: ClusterCommand[] } | { clusterWide: false; commands: SingleNodeCommand[] };

const NOT_IN_CLUSTER_TRANSACTIONS = ['@attachments', '@counters', '@timeseries'];

export function parseBatch(request: NodeRequest): Batch {
  checkContentType(request.headers['content-type']);
  const body = Members.ofBody(request);
  // RavenDB reads the body as a stream, so the place of these two members matters.
  const [first, second] = Object.keys(body.source);
  if (first !== 'Commands') {
    throw new ServerError(ErrorType.InvalidOperation, "The first property of a batch must be 'Commands'.");
  }
  const commands = body.array('Commands') ?? body.missing('Commands');
  const membersOf = (command: JsonValue, place: number): Members => new Members(command, `command ${place}`);
  return second === 'TransactionMode' && body.source.TransactionMode === 'ClusterWide'
    ? { clusterWide: true, commands: commands.map(membersOf).map(parseClusterCommand) }
    : { clusterWide: false, commands: commands.map(membersOf).map(parseSingleNodeCommand) };
}

function checkContentType(contentType: string | undefined): void {
  if (contentType === undefined || /^application\/json/i.test(contentType)) return;
  if (/^multipart\//i.test(contentType)) throw notModelled('multipart batches, which carry attachments');
  throw new ServerError(
    ErrorType.InvalidOperation,
    `The requested Content-Type '${contentType}' is not supported. Send a batch as application/json.`,
  );
}

function typeOf(command: Members): string {
  return command.text('Type') ?? command.missing('Type');
}

function parseSingleNodeCommand(command: Members): SingleNodeCommand {
  const type = typeOf(command);
  switch (type) {
    case 'PUT':
      return parsePut(command);
    case 'DELETE':
      return { ...parseDelete(command), id: command.text('Id') ?? command.missing('Id') };
    case 'PATCH':
      return {
        ...parsePatch(command, command.text('Id') || command.missing('Id')),
        type,
        expectedVector: command.text('ChangeVector'),
        skipOnMismatch: command.boolean('SkipPatchIfChangeVectorMismatch') ?? false,
        returnDocument: command.boolean('ReturnDocument') ?? false,
      };
    case 'BatchPATCH':
      return { type, patches: parseBatchPatch(command) };
    case 'BatchTrackChanges': {
      const tracked = new Members(command.object('TrackedEntities') ?? {}, 'TrackedEntities');
      const vectors = Object.keys(tracked.source).map((id): [string, string] => [id, tracked.text(id) ?? '']);
      return { type, vectors };
    }
    case 'CompareExchangePUT':
    case 'CompareExchangeDELETE':
      throw new ServerError(
        ErrorType.InvalidOperation,
        `${type} needs a cluster-wide batch. Put "TransactionMode":"ClusterWide" directly after the Commands array.`,
      );
    default:
      throw notModelled(`the batch command type '${type}'`);
  }
}

function parseClusterCommand(command: Members): ClusterCommand {
  const type = typeOf(command);
  const id = command.text('Id') ?? '';
  switch (type) {
    case 'PUT':
      refuseExtensions(id, documentOf(command));
      return parsePut(command);
    case 'DELETE':
      return parseDelete(command);
    case 'CompareExchangePUT':
      return { type, id, index: indexOf(command, id), value: toItemValue(id, documentOf(command)) };
    case 'CompareExchangeDELETE':
      return { type, id, index: indexOf(command, id) };
    default:
      throw new ServerError(
        ErrorType.ArgumentOutOfRange,
        `The command type '${type}' is not supported in a cluster transaction. Use a single-node session for it.`,
      );
  }
}

function documentOf(command: Members): JsonObject {
  return command.object('Document') ?? command.missing('Document');
}

function indexOf(command: Members, key: string): number {
  const index = command.integer('Index') ?? 0;
  checkIndex(key, index);
  return index;
}

function parsePut(command: Members): Put {
  if ((command.text('ForceRevisionCreationStrategy') ?? 'None') !== 'None') {
    throw notModelled('revisions (ForceRevisionCreationStrategy)');
  }
  const id = command.text('Id') ?? '';
  const [expectedVector, originalVector] = [command.text('ChangeVector'), command.text('OriginalChangeVector')];
  return { type: 'PUT', id, expectedVector, originalVector, body: toDocumentBody(id, documentOf(command)) };
}

function parseDelete(command: Members): Delete {
  const id = command.text('Id') ?? '';
  const [expectedVector, originalVector] = [command.text('ChangeVector'), command.text('OriginalChangeVector')];
  return { type: 'DELETE', id, expectedVector, originalVector, prefixed: command.boolean('IdPrefixed') ?? false };
}

function refuseExtensions(id: string, document: JsonObject): void {
  const metadata = getMember(document, '@metadata');
  const key = isJsonObject(metadata) && NOT_IN_CLUSTER_TRANSACTIONS.find((name) => name in metadata);
  if (!key) return;
  throw new ServerError(
    ErrorType.NotSupported,
    `Document '${id}' has ${key}, which is not supported in a cluster transaction. Use a single-node session for it.`,
  );
}
