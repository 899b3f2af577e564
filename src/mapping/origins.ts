import type { JsonObject, JsonValue } from '../wire/json.js';

// Records that live as long as a session are classes. V8 starts allocating a long-lived literal in the old generation,
// where it keeps a dead session's documents alive until the next full collection.

/** One stored version of a document or compare-exchange item. */
export class Source {
  constructor(
    /** Its lower-cased id or key; null for a value that is not tracked, such as a query parameter. */
    readonly owner: string | null,
    /** Its `@nested-object-types`. */
    public hints: JsonObject,
  ) {}
}

/** Where a live object, array, Date, Map or Set came from. It goes by identity, so it follows a value that is moved. */
export class Origin {
  /** For a Date: the time that it was given. */
  declare time?: number;
  /** For an object that does not serialise to `json` (defaults, excluded fields, transforms): what it does give. */
  declare baseline?: JsonObject;
  /** Goes with `baseline`: the object's path in the source's hints. */
  declare path?: string;

  constructor(
    readonly source: Source,
    /** What is stored for the value. */
    readonly json: JsonValue,
    /** Its entry in `@nested-object-types`. */
    readonly hint: string | undefined,
  ) {}
}

class Adopter {
  constructor(value: object) {
    return value;
  }
}

const ofSealedValues = new WeakMap<object, Origin>();

/**
 * A WeakMap from values to origins, in effect. It keeps each in a private field that it adds to the value, which no
 * other code can see. With a real WeakMap, mapping takes twice as long, most of it in the garbage collector.
 */
export class Origins extends Adopter {
  #origin: Origin;

  private constructor(value: object, origin: Origin) {
    super(value);
    this.#origin = origin;
  }

  static get(value: object): Origin | undefined {
    return #origin in value ? value.#origin : ofSealedValues.get(value);
  }

  static set(value: object, origin: Origin): void {
    if (#origin in value) value.#origin = origin;
    else if (Object.isExtensible(value)) new Origins(value, origin);
    else ofSealedValues.set(value, origin);
  }
}

/** The JSON objects that stand for a Map, as .NET writes a dictionary. */
export const dictionaries = new WeakSet<JsonObject>();
