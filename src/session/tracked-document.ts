import type { Mapper, Snapshot } from '../mapping/mapper.js';
import { withoutServerKeys, type Metadata } from '../operations/metadata.js';
import { getMember, jsonEquals, setMember, type JsonObject } from '../wire/json.js';

/** A document as a reply gives it. */
export type ServerDocument = JsonObject & { '@metadata': JsonObject & { '@id': string; '@change-vector': string } };

/** One entity of a session, with what the server is known to hold for it. */
export class TrackedDocument {
  /** Null until the entity is loaded or saved. */
  snapshot: Snapshot | null = null;
  /** The version that the next write builds on: the stored one, unless the program gave another. */
  changeVector: string | null = null;
  /** Turns the change vector check on or off for this document alone. */
  checked?: boolean;
  /** Read in a way that shows its guard's index even if its stored vector has none. */
  guardKnown = false;
  deleted = false;
  ignored = false;
  /** What `getMetadataFor` handed out. Most entities never need one. */
  metadataView?: Metadata;
  /** The entity's own `'@metadata'` member when it was last looked at. Most entities have none. */
  declare ownMetadata?: JsonObject;

  constructor(
    /** Until the save, an id that the server completes: empty, or ending in a separator. */
    public id: string,
    readonly entity: object,
    public metadata: JsonObject,
  ) {}

  /** Takes the entity's own `'@metadata'` as it is now for unedited. */
  noteOwnMetadata(mapper: Mapper): void {
    const own = (this.entity as { '@metadata'?: Metadata })['@metadata'];
    if (own) this.ownMetadata = mapper.captureMetadata(own, this.id, null);
  }

  /** Carries edits of the entity's own `'@metadata'` over to its metadata, as the official client saves those too. */
  adoptOwnMetadata(mapper: Mapper): void {
    const before = this.ownMetadata;
    this.noteOwnMetadata(mapper);
    if (this.ownMetadata === before) return;
    rebaseMetadata(mapper, this.view(mapper), withoutServerKeys(before ?? {}), withoutServerKeys(this.ownMetadata!));
  }

  view(mapper: Mapper): Metadata {
    return (this.metadataView ??= mapper.readMetadata(this.metadata));
  }

  /** Replaces the entity's state and metadata with the server's, edits included. */
  reload(mapper: Mapper, document: ServerDocument): void {
    const metadata = document['@metadata'];
    this.id = metadata['@id'];
    this.snapshot = mapper.readInto(this.entity, document, this.id);
    this.changeVector = metadata['@change-vector'];
    this.metadata = metadata;
    this.noteOwnMetadata(mapper);
    const view = this.metadataView;
    if (!view) return;
    for (const key of Object.keys(view)) delete view[key];
    rebaseMetadata(mapper, view, {}, metadata);
  }
}

/** Shows in `view` the keys that differ from `before` to `after`, and leaves the program's other edits alone. */
export function rebaseMetadata(mapper: Mapper, view: Metadata, before: JsonObject, after: JsonObject): void {
  const fresh = mapper.readMetadata(after);
  for (const key of Object.keys({ ...before, ...after })) {
    if (!Object.hasOwn(after, key)) delete view[key];
    else if (!jsonEquals(getMember(before, key), after[key])) setMember(view, key, fresh[key]);
  }
}
