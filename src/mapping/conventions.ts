import type { EntityType } from './entity-type.js';

/** The part of a store's conventions that mapping needs. */
export interface MappingConventions {
  /** The class that was registered under a name found in a document's metadata. */
  getJsTypeByDocumentType(name: string): EntityType<object> | null;
  /** Whether a stored time with no zone is UTC. Otherwise it is local, as the official client writes by default. */
  readonly storeDatesInUtc: boolean;
  /** The property that holds an entity's id. Defaults to `id`. */
  readonly identityProperty?: string;
}
