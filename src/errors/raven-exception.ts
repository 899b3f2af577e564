/**
 * The base of every error that the client raises. A server error with no class of its own is a `RavenException` whose
 * `name` is the server's, such as `'DatabaseDisabledException'`.
 */
export class RavenException extends Error {
  // On the prototype, a name is there in time for the stack trace; as a literal, it survives minifying.
  static {
    this.prototype.name = 'RavenException';
  }

  /** Takes a message that names the cause and the next step. */
  constructor(message: string, options?: { cause?: unknown }) {
    super(message, options?.cause === undefined ? undefined : { cause: options.cause });
  }
}
