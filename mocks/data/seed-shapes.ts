import { lowerKey } from '../../src/wire/keys.js';
import { readDocument, readItem, seedError, type SeedEntry } from './seed-entries.js';
import { describe, isRecord } from './shapes.js';
import { SNAPSHOT_FORMAT } from './snapshot-format.js';

const ITEMS = '@compareExchange';
const SHAPES = 'Give a document with an id, an array of them, or arrays by collection as in { "Users": [...] }';

/** @param source Names the file, and perhaps the line, that the data came from. */
export function readSeedData(data: unknown, source?: string): SeedEntry[] {
  const whole = source ?? 'the data';
  const within = (part: string): string => (source === undefined ? part : `${source}, ${part}`);
  const list = (documents: unknown[], suffix: string, collection?: string): SeedEntry[] =>
    Array.from(documents, (document, place) =>
      readDocument(document, within(`document ${place + 1}${suffix}`), collection),
    );

  if (Array.isArray(data)) return list(data, '');
  if (!isRecord(data)) throw seedError(whole, `it is ${describe(data)}. ${SHAPES}`);
  if (data.format === SNAPSHOT_FORMAT) throw seedError(whole, 'it is a snapshot. Give it to restore()');
  if ('id' in data || '@metadata' in data) return [readDocument(data, source ?? 'the document')];
  if ('BuildVersion' in data) throw seedError(whole, "it is a database dump. Give the array in its 'Docs' alone");

  if (Array.isArray(data.Results)) {
    const lists = Object.keys(data).filter((key) => key === ITEMS || isDocumentList(data[key]));
    const other = lists.find((key) => key !== 'Results');
    if (other !== undefined) {
      const advice = "Name the collection in each document's '@metadata', and give one array";
      throw seedError(whole, `'Results' marks a RavenDB reply, but '${other}' does not belong in one. ${advice}`);
    }
    const results = list(data.Results, ' of Results');
    const ids = new Set(results.map(({ id }) => lowerKey(id)));
    const includes = Object.values(isRecord(data.Includes) ? data.Includes : {}).filter((found) => found !== null);
    return [...results, ...list(includes, ' of Includes').filter(({ id }) => !ids.has(lowerKey(id)))];
  }

  return Object.entries(data).flatMap(([key, member]) => {
    if (key === ITEMS) return readItems(member, within);
    if (Array.isArray(member)) return list(member, ` of ${key}`, key);
    const guess = isRecord(member) ? 'a map by id, which does not say what is a document' : 'a document with no id';
    throw seedError(whole, `'${key}' is not an array of documents, so this may be ${guess}. ${SHAPES}`);
  });
}

function readItems(items: unknown, within: (part: string) => string): SeedEntry[] {
  if (Array.isArray(items)) {
    return Array.from(items, (item: unknown, index) => {
      const place = within(`item ${index + 1}`);
      if (!isRecord(item)) throw seedError(place, `it is ${describe(item)}. Give { key, value, metadata }`);
      const unknown = Object.keys(item).find((key) => !['key', 'value', 'metadata'].includes(key));
      if (unknown !== undefined) throw seedError(place, `it has '${unknown}'. Give only key, value and metadata`);
      return readItem(item.key, item.value, item.metadata, place);
    });
  }
  if (!isRecord(items)) {
    throw seedError(within(ITEMS), `it is ${describe(items)}. Give values by key, or an array of { key, value }`);
  }
  return Object.keys(items).map((key) => readItem(key, items[key], undefined, within(`item '${key}'`)));
}

function isDocumentList(value: unknown): boolean {
  return Array.isArray(value) && value.some(isRecord);
}
