import type { Snapshot } from '../mapping/mapper.js';
import { withTypeMetadata } from '../operations/metadata.js';
import { objectFrom, type JsonObject } from '../wire/json.js';
import type { PutResult } from '../wire/protocol.js';
import type { SessionState } from './session-state.js';
import { rebaseMetadata, type TrackedDocument } from './tracked-document.js';
import type { Write } from './write.js';

/** An entity and its metadata as they would be saved now. */
export interface Capture {
  snapshot: Snapshot;
  metadata: JsonObject;
}

/** Null if there is nothing to put. */
export function captureChange({ mapper }: SessionState, tracked: TrackedDocument): Capture | null {
  if (tracked.deleted || tracked.ignored) return null;
  const { id, metadataView } = tracked;
  const snapshot = mapper.capture(tracked.entity, id, tracked.snapshot);
  const metadata = metadataView ? mapper.captureMetadata(metadataView, id, tracked.metadata) : tracked.metadata;
  return snapshot === tracked.snapshot && metadata === tracked.metadata ? null : { snapshot, metadata };
}

export function hasChanged(state: SessionState, tracked: TrackedDocument): boolean {
  return captureChange(state, tracked) !== null;
}

/** The metadata that a write sends. The server sets the other keys itself. */
export function withoutServerKeys(metadata: JsonObject): JsonObject {
  const { '@id': id, '@change-vector': vector, '@last-modified': modified, '@flags': flags, ...rest } = metadata;
  return rest;
}

function isChecked({ settings }: SessionState, tracked: TrackedDocument): boolean {
  return tracked.checked ?? settings.optimisticMode !== 'None';
}

function isGuardUnknown({ settings, requests }: SessionState, tracked: TrackedDocument): boolean {
  return settings.guarded && !tracked.guardKnown && !!tracked.snapshot && !requests.guardIndexIn(tracked.changeVector);
}

export function putWrite(state: SessionState, tracked: TrackedDocument, { snapshot, metadata }: Capture): Write {
  const { id, changeVector } = tracked;
  const sent = withTypeMetadata(withoutServerKeys(metadata), tracked.snapshot?.typeMetadata, snapshot.typeMetadata);
  // A plain object has no name of its own to replace the one that `store` was given.
  const givenName = tracked.snapshot ? undefined : metadata['Raven-Node-Type'];
  if (givenName) sent['Raven-Node-Type'] = givenName;

  return {
    command: {
      Type: 'PUT',
      Id: id || null,
      ChangeVector: isChecked(state, tracked) ? (changeVector ?? '') : null,
      OriginalChangeVector: changeVector ?? (state.settings.guarded ? state.documents.guardVectorOf(id) : undefined),
      Document: objectFrom([...Object.entries(snapshot.content), ['@metadata', sent]]),
    },
    guardUnknown: isGuardUnknown(state, tracked),
    commit(result) {
      const { Type, ...serverKeys } = result as PutResult;
      tracked.id = serverKeys['@id'];
      tracked.snapshot = snapshot;
      tracked.changeVector = serverKeys['@change-vector'];
      tracked.guardKnown = state.settings.guarded;
      // A result names `@empty` as the collection of a document that has none.
      tracked.metadata = { ...sent, ...serverKeys };
      if (!sent['@collection']) delete tracked.metadata['@collection'];
      if (tracked.metadataView) rebaseMetadata(state.mapper, tracked.metadataView, metadata, tracked.metadata);
      if (tracked.id !== id) Reflect.set(tracked.entity, state.conventions.identityProperty, tracked.id);
      state.documents.markWritten(tracked);
    },
  };
}

export function deleteWrite(state: SessionState, tracked: TrackedDocument): Write {
  const { id, changeVector } = tracked;
  return {
    command: {
      Type: 'DELETE',
      Id: id,
      ChangeVector: isChecked(state, tracked) ? changeVector : null,
      OriginalChangeVector: changeVector ?? undefined,
    },
    guardUnknown: isGuardUnknown(state, tracked),
    commit() {
      state.documents.remove(tracked);
      state.documents.markDeleted(id, state.saveTick);
    },
  };
}

/**
 * Whether a deleted entity was only ever in this session. Its put could not have replaced another writer's document,
 * so its delete must not remove one.
 */
export function isCancelled(state: SessionState, tracked: TrackedDocument): boolean {
  if (!tracked.deleted || tracked.snapshot || tracked.changeVector) return false;
  return state.isUnnamed(tracked.id) || (!state.inDoubt && (state.settings.guarded || isChecked(state, tracked)));
}
