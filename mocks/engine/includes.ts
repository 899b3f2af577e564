import { getMember, isJsonObject, type JsonValue } from '../../src/wire/json.js';
import { lowerKey } from '../../src/wire/keys.js';
import type { Site } from './database.js';
import { bodyJson, liveDocument, type StoredDocument } from './document.js';
import { notModelled } from './errors.js';

/** The ids or keys that paths such as `boss` and `lines[].product` lead to, each once. */
export function referencedKeys(documents: readonly StoredDocument[], paths: readonly string[]): string[] {
  if (paths.length === 0) return [];
  const routes = paths.map(splitPath);
  const keys = new Map<string, string>();
  for (const { body } of documents) {
    const root = JSON.parse(bodyJson(body)) as JsonValue;
    for (const key of routes.flatMap((steps) => follow(root, steps))) {
      if (key !== '' && !keys.has(lowerKey(key))) keys.set(lowerKey(key), key);
    }
  }
  return [...keys.values()];
}

export function includedDocuments(
  site: Site,
  documents: readonly StoredDocument[],
  paths: readonly string[],
): StoredDocument[] {
  return referencedKeys(documents, paths).flatMap((id) => liveDocument(site.replica.read(id)) ?? []);
}

function splitPath(path: string): string[] {
  if (/[({]|\$Keys|\$Values/.test(path)) throw notModelled(`the include path '${path}' (prefixes, $Keys and $Values)`);
  return path.replaceAll('[]', '').split('.');
}

function follow(value: JsonValue | undefined, steps: readonly string[]): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => follow(item, steps));
  const [step, ...rest] = steps;
  if (step === undefined) return typeof value === 'string' ? [value] : [];
  return isJsonObject(value) ? follow(getMember(value, step), rest) : [];
}
