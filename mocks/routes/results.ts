import type { Item } from '../engine/compare-exchange.js';
import type { Site } from '../engine/database.js';
import { documentJson } from '../engine/document.js';
import { guardEntry } from '../engine/guards.js';
import type { IncludedItem, LoadedDocument } from '../engine/load.js';

// Stored values are JSON text already, so replies that hold them are put together as text.

export function documentsJson(documents: readonly (LoadedDocument | undefined)[], metadataOnly: boolean): string {
  const parts = documents.map((loaded) =>
    loaded ? documentJson(loaded.document, loaded.vector, metadataOnly) : 'null',
  );
  return `[${parts.join(',')}]`;
}

export function includesJson(documents: readonly LoadedDocument[]): string {
  const members = documents.map(
    ({ document, vector }) => `${JSON.stringify(document.id)}:${documentJson(document, vector)}`,
  );
  return `{${members.join(',')}}`;
}

export function itemJson(key: string, item: Item | undefined, vector?: string): string {
  const vectorMember = vector ? `,"ChangeVector":"${vector}"` : '';
  return `{"Key":${JSON.stringify(key)},"Value":${item?.json ?? 'null'},"Index":${item?.index ?? -1}${vectorMember}}`;
}

/** The `CompareExchangeValueIncludes` member with its leading comma, or nothing if there are no items. */
export function itemIncludesMember(site: Site, items: readonly IncludedItem[], withVectors: boolean): string {
  if (items.length === 0) return '';
  const members = [...new Map(items)].map(([key, item]) => {
    const vector = item && withVectors ? guardEntry(site, item.index) : undefined;
    return `${JSON.stringify(key)}:${itemJson(key, item, vector)}`;
  });
  return `,"CompareExchangeValueIncludes":{${members.join(',')}}`;
}
