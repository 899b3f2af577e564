import { jsonEquals, type JsonObject } from '../../src/wire/json.js';
import { parseJson } from '../../src/wire/parse-json.js';
import type { PatchStatus } from '../../src/wire/protocol.js';
import type { Site } from './database.js';
import { bodyJson, documentJson, toDocumentBody, type DocumentBody, type StoredDocument } from './document.js';
import { loadDocument } from './load.js';
import { applyPatch, type Patch } from './patch-steps.js';
import { visibleVector } from './rules.js';
import { currentVector, putDocument, vectorMismatch } from './single-node.js';

export interface PatchRequest {
  id: string;
  expectedVector: string | null;
  patch: Patch;
  patchIfMissing: Patch | null;
  createIfMissing: DocumentBody | null;
  skipOnMismatch: boolean;
}

export interface PatchOutcome {
  status: PatchStatus;
  /** The document as it is afterwards. */
  document?: StoredDocument;
  /** The same, if the patch wrote it. */
  written?: StoredDocument;
}

export function patchDocument(site: Site, request: PatchRequest): PatchOutcome {
  const { id, expectedVector: expected } = request;
  const stored = loadDocument(site, id);
  const actual = currentVector(site, stored);
  if (expected !== null && expected !== actual) {
    if (request.skipOnMismatch) return { status: 'Skipped' };
    const found = actual === null ? 'it does not exist' : `it has ${actual}`;
    const message = `Could not patch document '${id}' with change vector '${expected}', because ${found}.`;
    throw vectorMismatch(message, { id, expected, actual, version: site.replica.read(id) });
  }
  const write = (status: PatchStatus, body: DocumentBody): PatchOutcome => {
    const written = putDocument(site, { id: stored?.id ?? id, body, expectedVector: null });
    return { status, document: written, written };
  };

  if (stored) {
    const read = (): JsonObject => parseJson(bodyJson(stored.body)) as JsonObject;
    const patched = read();
    applyPatch(id, patched, request.patch);
    if (jsonEquals(patched, read())) return { status: 'NotModified', document: stored };
    return write('Patched', toDocumentBody(id, patched));
  }
  if (request.createIfMissing) return write('Created', request.createIfMissing);
  if (!request.patchIfMissing) return { status: 'DocumentDoesNotExist' };
  const created: JsonObject = { '@metadata': {} };
  applyPatch(id, created, request.patchIfMissing);
  return write('Created', toDocumentBody(id, created));
}

export function modifiedDocument(site: Site, { document }: PatchOutcome): JsonObject | null {
  return document ? (parseJson(documentJson(document, visibleVector(site, document))) as JsonObject) : null;
}
