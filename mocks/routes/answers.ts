import { stringifyJson } from '../../src/wire/json.js';
import type { ErrorReply } from '../../src/wire/protocol.js';
import { ErrorType, ServerError } from '../engine/errors.js';
import { quotedHeader, type Answer, type NodeRequest } from './route.js';

const STATUS_BY_TYPE: Partial<Record<ErrorType, number>> = {
  [ErrorType.BadRequest]: 400,
  [ErrorType.RouteNotFound]: 400,
  [ErrorType.Timeout]: 408,
  [ErrorType.RavenTimeout]: 408,
  [ErrorType.Concurrency]: 409,
  [ErrorType.ClusterTransactionConcurrency]: 409,
  [ErrorType.DocumentConflict]: 409,
  [ErrorType.DatabaseNotRelevant]: 410,
};

export function jsonText(body: string, status = 200): Answer {
  return { status, headers: { 'content-type': 'application/json; charset=utf-8' }, body };
}

export function json(value: object, status = 200): Answer {
  return jsonText(stringifyJson(value), status);
}

export function empty(status: number): Answer {
  return { status, headers: {}, body: '' };
}

export function tagged(answer: Answer, etag: string): Answer {
  answer.headers.etag = `"${etag}"`;
  return answer;
}

/** Answers 304 if the caller already holds this version. */
export function cached(request: NodeRequest, etag: string, answer: () => Answer): Answer {
  return quotedHeader(request, 'if-none-match') === etag ? empty(304) : tagged(answer(), etag);
}

export function toServerError(thrown: unknown): ServerError {
  if (thrown instanceof ServerError) return thrown;
  return new ServerError(ErrorType.Unexpected, `The reference server could not serve this request: ${String(thrown)}`);
}

export function errorAnswer(target: string, error: ServerError): Answer {
  const { type, message, fields } = error;
  const isConcurrency = type === ErrorType.Concurrency || type === ErrorType.ClusterTransactionConcurrency;
  const reply: ErrorReply = {
    Url: target,
    Type: type,
    Message: message,
    Error: `${type}: ${message}`,
    ...(isConcurrency && { Id: null, ExpectedChangeVector: null, ActualChangeVector: null }),
    ...fields,
  };
  return { ...json(reply, STATUS_BY_TYPE[type] ?? 500), error };
}
