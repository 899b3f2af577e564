import type { ErrorReply } from '../../src/wire/protocol.js';

/** The .NET names of the exceptions that RavenDB reports. */
export const ErrorType = {
  Argument: 'System.ArgumentException',
  ArgumentOutOfRange: 'System.ArgumentOutOfRangeException',
  BadRequest: 'Raven.Client.Exceptions.BadRequestException',
  ClusterTransactionConcurrency: 'Raven.Client.Exceptions.ClusterTransactionConcurrencyException',
  CollectionMismatch: 'Raven.Client.Exceptions.Documents.DocumentCollectionMismatchException',
  Concurrency: 'Raven.Client.Exceptions.ConcurrencyException',
  DatabaseDoesNotExist: 'Raven.Client.Exceptions.Database.DatabaseDoesNotExistException',
  DatabaseNotRelevant: 'Raven.Client.Exceptions.Database.DatabaseNotRelevantException',
  DocumentConflict: 'Raven.Client.Exceptions.Documents.DocumentConflictException',
  InvalidData: 'System.IO.InvalidDataException',
  InvalidKey: 'Raven.Client.Exceptions.CompareExchangeInvalidKeyException',
  InvalidOperation: 'System.InvalidOperationException',
  InvalidQuery: 'Raven.Client.Exceptions.InvalidQueryException',
  JavaScript: 'Raven.Client.Exceptions.Documents.Patching.JavaScriptException',
  KeyTooBig: 'Raven.Client.Exceptions.CompareExchangeKeyTooBigException',
  NotSupported: 'System.NotSupportedException',
  RachisApply: 'Raven.Server.Rachis.RachisApplyException',
  RavenTimeout: 'Raven.Client.Exceptions.RavenTimeoutException',
  RouteNotFound: 'Raven.Client.Exceptions.Routing.RouteNotFoundException',
  Timeout: 'System.TimeoutException',
  Unexpected: 'System.Exception',
} as const;

export type ErrorType = (typeof ErrorType)[keyof typeof ErrorType];

/** One comparison that made the server refuse a write. */
export interface Clash {
  /** The document id or compare-exchange key. */
  key: string;
  /** The change vector or index that the request relied on. Null if it expected nothing to be there. */
  expected: string | null;
  /** The change vector or index that was there. Null if nothing was. */
  found: string | null;
  /** The number of the request that last wrote or deleted it, if a request did. */
  changedBy: number | null;
}

type ErrorFields = Omit<ErrorReply, 'Url' | 'Type' | 'Message' | 'Error'>;

/** A refusal that reaches the caller as one of RavenDB's exceptions. */
export class ServerError extends Error {
  constructor(
    readonly type: ErrorType,
    message: string,
    readonly fields: ErrorFields = {},
    readonly clashes: readonly Clash[] = [],
  ) {
    super(message);
  }
}

/** For what RavenDB can do and this server cannot, so that it is never ignored. */
export function notModelled(feature: string): ServerError {
  return new ServerError(
    ErrorType.NotSupported,
    `The ravenkit reference server does not model ${feature}. Test this part against a real RavenDB server.`,
  );
}
