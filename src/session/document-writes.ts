import type { Snapshot } from '../mapping/mapper.js';
import { withoutServerKeys, withTypeMetadata } from '../operations/metadata.js';
import { withMember, type JsonObject } from '../wire/json.js';
import type { BatchResult, PutCommand, PutResult } from '../wire/protocol.js';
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
  tracked.adoptOwnMetadata(mapper);
  const { id, metadataView } = tracked;
  const snapshot = mapper.capture(tracked.entity, id, tracked.snapshot);
  const metadata = metadataView ? mapper.captureMetadata(metadataView, id, tracked.metadata) : tracked.metadata;
  return snapshot === tracked.snapshot && metadata === tracked.metadata ? null : { snapshot, metadata };
}

export function hasChanged(state: SessionState, tracked: TrackedDocument): boolean {
  return captureChange(state, tracked) !== null;
}

function isChecked({ settings }: SessionState, tracked: TrackedDocument): boolean {
  return tracked.checked ?? settings.optimisticMode !== 'None';
}

function isGuardUnknown({ settings, requests }: SessionState, tracked: TrackedDocument): boolean {
  return settings.guarded && !tracked.guardKnown && !!tracked.snapshot && !requests.guardIndexIn(tracked.changeVector);
}

// Classes, for the reason given in mapping/origins.ts: a save can hold thousands of these.

class Put implements PutCommand {
  readonly Type = 'PUT';

  constructor(
    readonly Id: string | null,
    readonly ChangeVector: string | null,
    public OriginalChangeVector: string | undefined,
    readonly Document: JsonObject,
  ) {}
}

export class PutWrite implements Write {
  readonly command: PutCommand;
  readonly guardUnknown: boolean;
  private readonly sent: JsonObject;

  constructor(
    private readonly state: SessionState,
    private readonly tracked: TrackedDocument,
    private readonly snapshot: Snapshot,
    private readonly metadata: JsonObject,
  ) {
    const { id, changeVector } = tracked;
    const [before, after] = [tracked.snapshot?.typeMetadata, snapshot.typeMetadata];
    this.sent = withoutServerKeys(before === after ? metadata : withTypeMetadata(metadata, before, after));
    // A plain object has no name of its own to replace the one that `store` was given.
    const givenName = tracked.snapshot ? undefined : metadata['Raven-Node-Type'];
    if (givenName) this.sent['Raven-Node-Type'] = givenName;

    this.guardUnknown = isGuardUnknown(state, tracked);
    this.command = new Put(
      id || null,
      isChecked(state, tracked) ? (changeVector ?? '') : null,
      changeVector ?? (state.settings.guarded ? state.documents.guardVectorOf(id) : undefined),
      withMember(snapshot.content, '@metadata', this.sent),
    );
  }

  commit(result: BatchResult): void {
    const { state, tracked, sent: stored } = this;
    const { '@id': id, '@change-vector': changeVector } = result as PutResult;
    // A result names `@empty` as the collection of a document that has none.
    for (const key in result) {
      if (key !== 'Type' && (key !== '@collection' || stored[key])) stored[key] = result[key as keyof BatchResult];
    }
    if (id !== tracked.id) Reflect.set(tracked.entity, state.conventions.identityProperty, id);
    tracked.id = id;
    tracked.snapshot = this.snapshot;
    tracked.changeVector = changeVector;
    tracked.guardKnown = state.settings.guarded;
    tracked.metadata = stored;
    if (tracked.metadataView) rebaseMetadata(state.mapper, tracked.metadataView, this.metadata, stored);
    state.documents.markWritten(tracked);
  }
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
