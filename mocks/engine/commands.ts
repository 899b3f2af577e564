import type { ItemValue } from './compare-exchange.js';
import type { DocumentBody } from './document.js';
import type { PatchRequest } from './patch.js';

// The commands of a batch, after a route has parsed them.

interface DocumentCommand {
  id: string;
  expectedVector: string | null;
  originalVector: string | null;
}

export interface Put extends DocumentCommand {
  type: 'PUT';
  body: DocumentBody;
}

export interface Delete extends DocumentCommand {
  type: 'DELETE';
  prefixed: boolean;
}

export interface PatchDocument extends PatchRequest {
  type: 'PATCH';
  returnDocument: boolean;
}

export interface PatchDocuments {
  type: 'BatchPATCH';
  patches: PatchRequest[];
}

export interface TrackChanges {
  type: 'BatchTrackChanges';
  vectors: [id: string, vector: string][];
}

export interface PutItem {
  type: 'CompareExchangePUT';
  id: string;
  index: number;
  value: ItemValue;
}

export interface DeleteItem {
  type: 'CompareExchangeDELETE';
  id: string;
  index: number;
}

export type SingleNodeCommand = Put | Delete | PatchDocument | PatchDocuments | TrackChanges;
export type ClusterCommand = Put | Delete | PutItem | DeleteItem;
