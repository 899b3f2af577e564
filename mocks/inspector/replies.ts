// What the data routes give to the page. None of it is public API.

/** RavenDB has no route that starts with an underscore. */
export const DATA_PREFIX = '/_ravenkit/';

export interface Reply<T> {
  value: T;
  /** The server's time at which something that was looked at expires, so that the value changes without a write. */
  validUntil: number | null;
}

/** The only thing that an idle page asks for. */
export interface Overview {
  now: number;
  /** Each changes whenever replies about it may have. */
  revisions: { data: string; log: string };
  databases: string[];
  /** The one asked for, or by default the first. Null if there is no such database. */
  database: string | null;
  /** The database's members. */
  nodes: { tag: string; state: 'running' | 'stopped' | 'cut off' }[];
  /** The one asked for, or by default the one that serves the page. Null if the database is not on it. */
  node: string | null;
  counts: { documents: number; items: number; requests: number; conflicts: number };
}

/** A part of a list that can be chosen, such as a collection. The id of the default one is empty. */
export interface Group {
  id: string;
  label: string;
  count: number;
  /** The heading that it stands under. */
  section?: string;
  /** Set if members of it deserve a look. */
  notable?: boolean;
}

export interface Page<Row> {
  rows: Row[];
  /** Cursors. Null at either end. */
  previous: string | null;
  next: string | null;
}

export interface Mark {
  kind: 'orphaned' | 'expired' | 'out of step' | 'guard removed' | 'conflict';
  text: string;
}

export interface ExplainedEntry {
  name: string;
  id: string;
  meaning: string;
}

/** JSON as it is stored, cut short if it is very long. */
export interface Excerpt {
  text: string;
  length: number;
}

export interface DocumentRow {
  key: string;
  collection: string | null;
  preview: string;
  guarded: boolean;
  marks: Mark[];
}

export interface DocumentDetail {
  id: string;
  state: 'document' | 'tombstone' | 'conflict' | 'missing';
  collection: string | null;
  json: Excerpt | null;
  lastModified: string | null;
  writtenBy: number | null;
  vector: ExplainedEntry[];
  guard: { key: string; index: number } | null;
  marks: Mark[];
  /** What the database's other members hold. */
  elsewhere: { node: string; comparison: string }[];
}

export interface ItemRow {
  key: string;
  index: number;
  preview: string;
  /** The id of the document that it guards, if it is a guard. */
  guards: string | null;
  marks: Mark[];
}

export interface ItemDetail extends Omit<ItemRow, 'preview'> {
  json: Excerpt;
  expiresAt: number | null;
  writtenBy: number | null;
}

export interface MissingItem {
  key: string;
  guards: string | null;
  deletedBy: number | null;
}

export interface RequestRow {
  /** The request's number. */
  key: string;
  time: number;
  node: string;
  method: string;
  /** Decoded, and without the database's part. */
  path: string;
  status: number;
  summary: string;
}

export interface Subject {
  kind: 'document' | 'item';
  key: string;
}

export interface ClashDetail extends Subject {
  expected: string | null;
  found: string | null;
  changedBy: number | null;
  /** Null if that request has left the log. */
  change: RequestRow | null;
}

export interface Touch {
  action: 'read' | 'write' | 'delete';
  label: string;
  subject: Subject | null;
}

export interface RequestDetail extends RequestRow {
  database: string | null;
  url: string;
  headers: [name: string, value: string][];
  /** Null if it was too long to keep. */
  body: string | null;
  error: { type: string; message: string } | null;
  clashes: ClashDetail[];
  touches: Touch[];
}

/** The value that each route gives. */
export interface Routes {
  overview: Overview;
  'documents/groups': Group[];
  'documents/list': Page<DocumentRow>;
  'documents/detail': DocumentDetail;
  'items/groups': Group[];
  'items/list': Page<ItemRow>;
  'items/detail': ItemDetail | MissingItem;
  'requests/groups': Group[];
  'requests/list': Page<RequestRow>;
  'requests/detail': RequestDetail | null;
}
