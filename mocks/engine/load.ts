import { GUARD_PREFIX, lowerKey } from '../../src/wire/keys.js';
import { mergeVectors } from './change-vector.js';
import type { Item } from './compare-exchange.js';
import type { Site } from './database.js';
import { liveDocument, type StoredDocument } from './document.js';
import { ErrorType, ServerError } from './errors.js';
import { guardEntry, guardIndexOf } from './guards.js';
import { visibleVector } from './rules.js';
import { wildcardMatcher } from './wildcards.js';

export interface LoadedDocument {
  document: StoredDocument;
  /** The vector to report, which is not always the stored one. */
  vector: string;
}

/** An item under the spelling that was asked for. */
export type IncludedItem = [key: string, item: Item | undefined];

export function loadDocument(site: Site, id: string): StoredDocument | undefined {
  const version = site.replica.read(id);
  if (version?.kind !== 'conflict') return liveDocument(version);
  throw new ServerError(
    ErrorType.DocumentConflict,
    `Conflict detected on '${id}': nodes stored it in different collections. Put or delete it to settle the conflict.`,
    { DocId: id, LargestEtag: version.etag },
  );
}

export function withVector(site: Site, document: StoredDocument): LoadedDocument {
  return { document, vector: visibleVector(site, document) };
}

/** A load in a cluster-wide session also reports guards that the documents' own vectors do not name. */
export function loadWithGuards(
  site: Site,
  ids: readonly string[],
): { found: LoadedDocument[]; guards: IncludedItem[] } {
  const found: LoadedDocument[] = [];
  const guards: IncludedItem[] = [];
  for (const id of ids) {
    const document = loadDocument(site, id);
    const vector = document ? visibleVector(site, document) : null;
    const guard = guardIndexOf(site, vector) === 0 ? site.items.get(GUARD_PREFIX + id) : undefined;
    if (document && vector !== null) {
      found.push({ document, vector: guard ? mergeVectors(vector, guardEntry(site, guard.index)) : vector });
    } else if (guard) {
      guards.push([GUARD_PREFIX + id, guard]);
    }
  }
  return { found, guards };
}

export interface PrefixFilter {
  prefix: string;
  after?: string;
  matches?: string;
  exclude?: string;
}

export function* loadByPrefix(
  site: Site,
  { prefix, after, matches, exclude }: PrefixFilter,
): Generator<StoredDocument> {
  const [isWanted, isExcluded] = [matches, exclude].map((pattern) => (pattern ? wildcardMatcher(pattern) : undefined));
  for (const document of site.replica.startingWith(prefix, after)) {
    const remainder = isWanted || isExcluded ? lowerKey(document.id.slice(prefix.length)) : '';
    if ((isWanted?.(remainder) ?? true) && !isExcluded?.(remainder)) yield document;
  }
}
