import {
  AuthorizationException,
  ClusterTransactionConcurrencyException,
  ConcurrencyException,
  DatabaseDoesNotExistException,
  DocumentConflictException,
  InvalidQueryException,
  RavenException,
  RavenTimeoutException,
} from '../errors/index.js';
import { GUARD_PREFIX } from '../wire/keys.js';
import type { ErrorReply } from '../wire/protocol.js';

/** Reads RavenDB's error body, or gives null if the text came from something else. */
export function parseErrorReply(text: string): ErrorReply | null {
  try {
    const body = JSON.parse(text) as ErrorReply;
    return typeof body.Type === 'string' && typeof (body.Message ?? body.Error) === 'string' ? body : null;
  } catch {
    return null;
  }
}

/** Keeps the server's own words in the message, since programs match on them. */
export function serverError(status: number, body: ErrorReply, isWrite: boolean): RavenException {
  if (status === 409) return conflictError(body);
  const message = body.Error ?? body.Message;
  if (status === 403 || body.Type === 'InvalidAuth') return new AuthorizationException(message);

  const name = /^(?:Raven\.Client\.Exceptions\.(?:.*\.)?|System\.(?=TimeoutException$))(\w+)$/.exec(body.Type)?.[1];
  if (name === 'DatabaseDoesNotExistException') return new DatabaseDoesNotExistException(message);
  if (name === 'InvalidQueryException') return new InvalidQueryException(message);
  if (name === 'RavenTimeoutException') {
    const failImmediately = body.FailImmediately === true;
    const notice =
      failImmediately && isWrite ? 'The write is committed; do not repeat it. Only its wait ran out: ' : '';
    return new RavenTimeoutException(notice + message, { failImmediately });
  }
  return name ? namedError(name, message) : new RavenException(message);
}

/** An error with one of RavenDB's names that has no class of its own. */
export function namedError(name: string, message: string): RavenException {
  return Object.assign(new RavenException(message), { name });
}

function conflictError(body: ErrorReply): RavenException {
  const message = body.Message ?? body.Error;
  if (body.Type.includes('DocumentConflictException')) {
    return new DocumentConflictException(message, { docId: body.DocId, largestEtag: body.LargestEtag });
  }
  const details = {
    id: body.Id,
    expectedChangeVector: body.ExpectedChangeVector,
    actualChangeVector: body.ActualChangeVector,
  };
  if (!body.Type.includes('ClusterTransactionConcurrencyException')) return new ConcurrencyException(message, details);

  const concurrencyViolations = (Array.isArray(body.ConcurrencyViolations) ? body.ConcurrencyViolations : [])
    .filter((entry) => typeof entry?.Id === 'string')
    .map(({ Type, Id, Expected, Actual }) => ({ type: Type, id: Id, expected: Expected, actual: Actual }));
  const guards = concurrencyViolations.filter(({ type }) => type === 'Document');
  const taken = guards.find(({ expected }) => expected === 0);
  const hint = taken
    ? `\n'${taken.id.slice(GUARD_PREFIX.length)}' already has an atomic guard: the document exists, or was deleted ` +
      'outside a cluster-wide session, which leaves the guard. Load the id in this session before storing it.'
    : '';
  return new ClusterTransactionConcurrencyException(message + hint, {
    ...details,
    id: body.Id ?? guards[0]?.id.slice(GUARD_PREFIX.length),
    concurrencyViolations,
  });
}
