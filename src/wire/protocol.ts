import type { JsonObject } from './json.js';

/** The bodies that the client and the reference server exchange, spelled as RavenDB spells them. */

export interface PutCommand {
  Type: 'PUT';
  Id: string | null;
  ChangeVector: string | null;
  OriginalChangeVector?: string | null;
  Document: JsonObject;
}

export interface DeleteCommand {
  Type: 'DELETE';
  Id: string;
  ChangeVector: string | null;
  OriginalChangeVector?: string | null;
  IdPrefixed?: boolean;
}

export interface PatchScript {
  Script: string;
  Values?: JsonObject | null;
}

export interface PatchCommand {
  Type: 'PATCH';
  Id: string;
  ChangeVector: string | null;
  Patch: PatchScript;
  PatchIfMissing?: PatchScript | null;
  CreateIfMissing?: JsonObject | null;
  ReturnDocument?: boolean;
}

/** Asserts that documents which were only read are unchanged. An empty vector asserts absence. */
export interface TrackChangesCommand {
  Type: 'BatchTrackChanges';
  TrackedEntities: Record<string, string>;
}

export interface CompareExchangePutCommand {
  Type: 'CompareExchangePUT';
  Id: string;
  Index: number;
  Document: JsonObject;
}

export interface CompareExchangeDeleteCommand {
  Type: 'CompareExchangeDELETE';
  Id: string;
  Index: number;
}

export type BatchCommand =
  | PutCommand
  | DeleteCommand
  | PatchCommand
  | TrackChangesCommand
  | CompareExchangePutCommand
  | CompareExchangeDeleteCommand;

export interface PutResult {
  Type: 'PUT';
  '@id': string;
  '@collection'?: string;
  '@change-vector': string;
  '@last-modified': string;
  '@flags'?: string;
}

export interface DeleteResult {
  Type: 'DELETE';
  Id: string;
  Deleted?: boolean;
  ChangeVector?: string | null;
  '@change-vector'?: string;
  '@last-modified'?: string;
}

export type PatchStatus = 'Patched' | 'NotModified' | 'Created' | 'DocumentDoesNotExist' | 'Skipped';

export interface PatchResult {
  Type: 'PATCH';
  Id: string;
  ChangeVector: string | null;
  LastModified: string | null;
  PatchStatus: PatchStatus;
  Debug: null;
  ModifiedDocument?: JsonObject | null;
}

export interface CompareExchangeBatchResult {
  Type: 'CompareExchangePUT' | 'CompareExchangeDELETE';
  Key: string;
  Index: number;
}

export type BatchResult =
  PutResult | DeleteResult | PatchResult | CompareExchangeBatchResult | { Type: 'BatchTrackChanges' };

export interface BatchReply {
  Results: BatchResult[];
  /** Present only if the batch ran cluster-wide. */
  TransactionIndex?: number;
}

/** `Value` is `{ Object, '@metadata' }`. An absent key has a null `Value` and `Index` -1. */
export interface CompareExchangeEntry {
  Key: string;
  Index: number;
  Value: JsonObject | null;
  ChangeVector?: string;
}

export interface DocumentsReply {
  Results: (JsonObject | null)[];
  Includes?: Record<string, JsonObject | null>;
  CompareExchangeValueIncludes?: Record<string, CompareExchangeEntry>;
}

export interface HiLoReply {
  Prefix: string;
  Low: number;
  High: number;
  LastSize: number;
  ServerTag: string;
  LastRangeAt: string;
}

export interface TopologyNode {
  Url: string;
  ClusterTag: string;
  ServerRole: 'Member' | 'Rehab' | 'Promotable' | 'None';
  Database: string;
}

export interface TopologyReply {
  Nodes: TopologyNode[];
  Promotables?: TopologyNode[];
  Etag: number;
}

/** For a `Document`, `Id` is the key of its guard. `Actual` is -1 for an absent key. */
export interface ViolationEntry {
  Type: 'Document' | 'CompareExchange';
  Id: string;
  Expected: number;
  Actual: number;
}

export interface ErrorReply {
  Url?: string;
  Type: string;
  Message: string;
  Error?: string;
  Id?: string | null;
  ExpectedChangeVector?: string | null;
  ActualChangeVector?: string | null;
  ConcurrencyViolations?: ViolationEntry[];
  DocId?: string;
  LargestEtag?: number;
  FailImmediately?: boolean;
}
