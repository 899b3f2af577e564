import { RavenException } from './raven-exception.js';

/** An argument or option cannot be used. Nothing was sent. */
export class InvalidArgumentException extends RavenException {
  static {
    this.prototype.name = 'InvalidArgumentException';
  }
}

/** The call is not allowed in the present state of the store or session. */
export class InvalidOperationException extends RavenException {
  static {
    this.prototype.name = 'InvalidOperationException';
  }
}

/** The session already tracks another object under this id. */
export class NonUniqueObjectException extends RavenException {
  static {
    this.prototype.name = 'NonUniqueObjectException';
  }
}

/** A value cannot be turned into JSON, or JSON cannot be turned into its class. */
export class MappingError extends RavenException {
  static {
    this.prototype.name = 'MappingError';
  }

  /** The id of the document, or the key of the compare-exchange item. */
  readonly documentId: string;
  /** Where in it the value lies, such as `lines[2].price`. Empty for the document itself. */
  readonly path: string;

  /** Puts the document and path in front of `problem`. */
  constructor(problem: string, where: { documentId: string; path: string; cause?: unknown }) {
    super(`Cannot map '${where.documentId}'${where.path && ` at ${where.path}`}: ${problem}`, where);
    this.documentId = where.documentId;
    this.path = where.path;
  }
}
