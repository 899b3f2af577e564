import { isJsonObject, jsonEquals, objectFrom, type JsonObject, type JsonValue } from '../../src/wire/json.js';
import { lowerKey } from '../../src/wire/keys.js';
import { parseJson } from '../../src/wire/parse-json.js';
import type { Site } from '../engine/database.js';
import { notModelled } from '../engine/errors.js';
import { compareKeys } from '../engine/sorted-keys.js';
import { invalidQuery } from './errors.js';
import type { Query } from './syntax.js';

export interface IndexDefinition extends JsonObject {
  Name: string;
  Maps: string[];
}

/** Members that say how an index is run or described, not what it holds. */
const NOT_CONTENT = /^_?(name|(index)?type|(index)?sourcetype|lockmode|priority|state|deploymentmode)$/;

/** In name order. */
export function indexDefinitions({ database }: Site): IndexDefinition[] {
  return [...database.indexes]
    .sort(([a], [b]) => compareKeys(a, b))
    .map(([, text]) => parseJson(text) as IndexDefinition);
}

export function findDefinition({ database }: Site, name: string): IndexDefinition | undefined {
  const text = database.indexes.get(lowerKey(name));
  return text === undefined ? undefined : (parseJson(text) as IndexDefinition);
}

export function sameContent(left: IndexDefinition, right: IndexDefinition): boolean {
  const content = (definition: IndexDefinition): JsonValue =>
    comparable(objectFrom(Object.entries(definition).filter(([key]) => !NOT_CONTENT.test(key.toLowerCase()))));
  return jsonEquals(content(left), content(right));
}

/** Clients differ in the case of keys, even between two of their own requests, and in which empty members they send. */
function comparable(value: JsonValue): JsonValue {
  if (Array.isArray(value)) return value.length > 0 ? value.map(comparable) : null;
  if (!isJsonObject(value)) return value;
  const members = Object.entries(value).map(([key, member]) => [key.toLowerCase(), comparable(member)] as const);
  const present = members.filter(([, member]) => member !== null);
  return present.length > 0 ? objectFrom(present) : null;
}

/** Definitions are never run, so a query that needs the work of one could only get a wrong answer. */
export function refuseDefinedIndex(site: Site, { index, collection }: Query): void {
  if (index !== null && (findDefinition(site, index) || /^auto\//i.test(index))) {
    throw invalidQuery(notModelled(`queries on the index '${index}', only queries on collections`).message);
  }
  if (collection === undefined) return;
  for (const text of site.database.indexes.values()) {
    if (!text.includes('"OutputReduceToCollection":"')) continue;
    const { Name, OutputReduceToCollection } = parseJson(text) as IndexDefinition;
    if (typeof OutputReduceToCollection === 'string' && lowerKey(OutputReduceToCollection) === lowerKey(collection)) {
      throw invalidQuery(notModelled(`the collection '${collection}', which the index '${Name}' fills`).message);
    }
  }
}
