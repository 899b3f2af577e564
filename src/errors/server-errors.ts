import { RavenException } from './raven-exception.js';

/** The server, or a proxy in front of it, refused the caller. */
export class AuthorizationException extends RavenException {
  static {
    this.prototype.name = 'AuthorizationException';
  }
}

/** The cluster has no database of this name. */
export class DatabaseDoesNotExistException extends RavenException {
  static {
    this.prototype.name = 'DatabaseDoesNotExistException';
  }
}

/** The server cannot parse or run the query. */
export class InvalidQueryException extends RavenException {
  static {
    this.prototype.name = 'InvalidQueryException';
  }
}

/** The server, or the client's own `timeoutMs`, ended a wait. */
export class RavenTimeoutException extends RavenException {
  static {
    this.prototype.name = 'RavenTimeoutException';
  }

  /**
   * The server forbade another attempt. From `saveChanges` this means that **the write is committed**, and only the
   * wait for replicas or indexes ran out.
   */
  readonly failImmediately: boolean;

  /** `failImmediately` is false unless given. */
  constructor(message: string, options: { failImmediately?: boolean; cause?: unknown } = {}) {
    super(message, options);
    this.failImmediately = options.failImmediately ?? false;
  }
}
