import {
  AuthorizationException,
  BadResponseException,
  ClusterTransactionConcurrencyException,
  DatabaseDoesNotExistException,
  DocumentConflictException,
  MappingError,
} from '../errors/index.js';
import { isJsonObject, type JsonValue } from '../wire/json.js';
import { parseJson } from '../wire/parse-json.js';
import type { Command } from './command.js';
import { parseErrorReply, serverError } from './server-error.js';
import type { HttpReply, NoReply } from './transport.js';

/** What one attempt came to. */
export type Outcome<T> =
  /** `accepted` and `compared` are a command's own result; `compared` is a failed comparison that wrote nothing. */
  | { kind: 'accepted' | 'compared'; value: T; error?: undefined }
  /** The same, told as an error: a wait that ran out after the commit, a conflict, a value that cannot be mapped. */
  | { kind: 'accepted' | 'compared'; error: Error }
  /** This attempt was turned down, and another would be too. */
  | { kind: 'rejected'; error: Error }
  /** The node did not apply it; another node or a later attempt may. `moved`: it no longer holds the database. */
  | { kind: 'unavailable' | 'moved'; error: Error }
  /** It may have been applied. */
  | { kind: 'uncertain'; error: Error };

/** Errors that a command can meet after it has entered the Raft log or the write queue. */
const INTERRUPTED = /\.(NoLeader|NotLeading|OperationCanceled|TaskCanceled)Exception$/;

/** `where` names the request for messages. A foreign body is never quoted, as a proxy's page may echo headers. */
export function judge<T>(command: Command<T>, reply: HttpReply | NoReply, where: string): Outcome<T> {
  if ('error' in reply) return { kind: reply.mayHaveArrived ? 'uncertain' : 'unavailable', error: reply.error };
  const { status, text } = reply;
  if ((status >= 200 && status < 300) || (status === 404 && !text)) return readResult(command, reply, where);

  const body = parseErrorReply(text);
  const missing = reply.header('database-missing');
  if (missing !== undefined) {
    const message = `${body?.Message ?? `Database '${missing}' does not exist.`} Create it, or check its name.`;
    return { kind: 'rejected', error: new DatabaseDoesNotExistException(message) };
  }

  const error = body ? serverError(status, body, command.kind !== 'read') : bareError(command, status, where);
  if (error instanceof ClusterTransactionConcurrencyException) return { kind: 'compared', error };
  if (error instanceof DatabaseDoesNotExistException) return { kind: 'rejected', error };
  if (body?.FailImmediately === true) return { kind: 'accepted', error };
  if (status === 410) return { kind: 'moved', error };
  if (status === 425 || (status === 503 && body)) return { kind: 'unavailable', error };
  // Only RavenDB's own 500 is final. A proxy's 5xx says nothing of what the node behind it did.
  const isFinal500 = status === 500 && (body ? !INTERRUPTED.test(body.Type) : command.method === 'HEAD');
  return { kind: status === 408 || (status >= 500 && !isFinal500) ? 'uncertain' : 'rejected', error };
}

function readResult<T>(command: Command<T>, { status, text, header }: HttpReply, where: string): Outcome<T> {
  let body: JsonValue = null;
  let cause: unknown;
  try {
    // An empty answer to a read must not pass for "not found".
    if (text || (status === 200 && command.kind === 'read' && command.method !== 'HEAD')) body = parseJson(text);
    const kind = isJsonObject(body) && body.Successful === false ? 'compared' : 'accepted';
    try {
      return { kind, value: command.parse({ status, body, header }) };
    } catch (error) {
      if (error instanceof MappingError) return { kind, error };
      cause = error;
    }
  } catch {
    cause = new Error('The body is not JSON.');
  }
  const message = `${where} was answered with a ${status} that cannot be read: ${(cause as Error).message}`;
  return { kind: status === 404 ? 'rejected' : 'uncertain', error: new BadResponseException(message, { cause }) };
}

/** For a reply without RavenDB's error body. */
function bareError(command: Command<unknown>, status: number, where: string): Error {
  if (status === 401 || status === 403) {
    return new AuthorizationException(
      `${where} was refused with ${status}. Check the credentials; from a browser, also that RavenDB trusts the Origin.`,
    );
  }
  if (status === 409 && command.method === 'HEAD') {
    return new DocumentConflictException(`${where} found the document in conflict. Store or delete it to settle that.`);
  }
  // A browser reports a refused redirect as status 0.
  return new BadResponseException(
    status < 400
      ? `${where} was answered with a redirect, which is never followed. Give the store the final URL.`
      : `${where} was answered with ${status} and no RavenDB error. Check the URL and any proxy in between.`,
  );
}
