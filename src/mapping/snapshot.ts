import { isJsonObject, withMember, type JsonObject, type JsonValue } from '../wire/json.js';
import { lowerKey } from '../wire/keys.js';
import { Origins, Source, type Origin } from './origins.js';

export const CLASS_NAME = 'Raven-Node-Type';
export const NESTED_TYPES = '@nested-object-types';

const NO_HINTS: JsonObject = Object.freeze({});

/** A document as it is stored, and what it takes to tell whether its entity has changed since. */
export class Snapshot {
  constructor(
    /** The document without `@metadata`. For a compare-exchange item it is `{ Object: payload }`. */
    readonly content: JsonObject,
    /** The metadata that mapping owns: `Raven-Node-Type` and `@nested-object-types`. */
    readonly typeMetadata: JsonObject,
    readonly source: Source,
    /** The hints that the unchanged entity gives, which need not be the stored ones. Unset until needed. */
    public hints?: readonly string[],
    private renewals?: Map<object, Origin>,
  ) {}

  /** The snapshot of a document as the server sent it. */
  static of(document: JsonObject, id: string): Snapshot {
    const metadata = document['@metadata'];
    const { [CLASS_NAME]: name, [NESTED_TYPES]: hints } = isJsonObject(metadata) ? metadata : NO_HINTS;
    const typeMetadata: JsonObject = {};
    if (name !== undefined) typeMetadata[CLASS_NAME] = name;
    if (hints !== undefined) typeMetadata[NESTED_TYPES] = hints;
    const source = new Source(lowerKey(id), isJsonObject(hints) ? hints : NO_HINTS);
    return new Snapshot(withMember(document, '@metadata', undefined), typeMetadata, source);
  }

  /** The value of a compare-exchange item. */
  get payload(): JsonValue {
    return this.content.Object ?? null;
  }

  /** Makes this the origin of the values that it was captured from. Only for a snapshot that has been saved. */
  settle(): void {
    this.renewals?.forEach((origin, value) => {
      const current = Origins.get(value);
      // An object that two documents share stays with the first.
      if (!current || current.source.owner === origin.source.owner) Origins.set(value, origin);
    });
    this.renewals = undefined;
  }
}
