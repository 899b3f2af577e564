import { RavenException } from './raven-exception.js';

/** Someone else changed what this write depends on. None of the write was applied: load again and repeat the work. */
export class ConcurrencyException extends RavenException {
  static {
    this.prototype.name = 'ConcurrencyException';
  }

  /** The document whose check failed, if the server named one. */
  readonly id: string | null;
  /** The change vector that the write expected. An empty one means that the document had to be new. */
  readonly expectedChangeVector: string | null;
  /** The change vector that the server found. */
  readonly actualChangeVector: string | null;

  /** A detail that is left out is null. */
  constructor(
    message: string,
    details: {
      id?: string | null;
      expectedChangeVector?: string | null;
      actualChangeVector?: string | null;
      cause?: unknown;
    } = {},
  ) {
    super(message, details);
    this.id = details.id ?? null;
    this.expectedChangeVector = details.expectedChangeVector ?? null;
    this.actualChangeVector = details.actualChangeVector ?? null;
  }
}

/** One failed comparison of a cluster-wide transaction. */
export interface ConcurrencyViolation {
  /** Whether a document's atomic guard or a compare-exchange item of the program's own was compared. */
  readonly type: 'Document' | 'CompareExchange';
  /** The compare-exchange key. For a document that is its guard, `rvn-atomic/<id>`. */
  readonly id: string;
  /** The index that the transaction expected; 0 if the key had to be absent. */
  readonly expected: number;
  /** The index that the server found; -1 if the key was absent. */
  readonly actual: number;
}

/** A cluster-wide transaction lost a race. None of its documents or compare-exchange changes was written. */
export class ClusterTransactionConcurrencyException extends ConcurrencyException {
  static {
    this.prototype.name = 'ClusterTransactionConcurrencyException';
  }

  /** Every comparison that failed. */
  readonly concurrencyViolations: readonly ConcurrencyViolation[];

  /** Takes the details of a {@link ConcurrencyException}, and the violations. */
  constructor(
    message: string,
    details: ConstructorParameters<typeof ConcurrencyException>[1] & {
      concurrencyViolations?: readonly ConcurrencyViolation[];
    } = {},
  ) {
    super(message, details);
    this.concurrencyViolations = details.concurrencyViolations ?? [];
  }
}

/** Two nodes accepted different versions of a document and the conflict is still open. A put or delete settles it. */
export class DocumentConflictException extends RavenException {
  static {
    this.prototype.name = 'DocumentConflictException';
  }

  /** The document in conflict, if the server named it. */
  readonly docId: string | null;
  /** The highest etag among its versions, if the server gave it. */
  readonly largestEtag: number | null;

  /** A detail that is left out is null. */
  constructor(message: string, details: { docId?: string | null; largestEtag?: number | null; cause?: unknown } = {}) {
    super(message, details);
    this.docId = details.docId ?? null;
    this.largestEtag = details.largestEtag ?? null;
  }
}
