import { isJsonObject, objectFrom, stringifyJson, type JsonObject } from '../../src/wire/json.js';
import { lowerKey } from '../../src/wire/keys.js';
import { parseJson } from '../../src/wire/parse-json.js';
import { liveDocument, type StoredDocument } from '../engine/document.js';
import type { Step } from './schedule.js';

const LONGEST_CONTENT = 60;

export function shorten(text: string): string {
  return text.length > LONGEST_CONTENT ? `${text.slice(0, LONGEST_CONTENT)}...` : text;
}

/** Shows documents briefly. Of a long one it shows the fields that the run changed, since the race is about those. */
export class Excerpts {
  /** By lower-cased id. */
  private readonly changedFields = new Map<string, Set<string>>();

  constructor(steps: readonly Step[]) {
    for (const { previous, current } of steps.flatMap(({ changes }) => changes)) {
      const [before, after] = [liveDocument(previous), liveDocument(current)];
      if (!before || !after) continue;
      const [old, fresh] = [fieldsOf(before), fieldsOf(after)];
      const differs = (name: string): boolean =>
        stringifyJson(old[name] ?? null) !== stringifyJson(fresh[name] ?? null);
      const key = lowerKey(after.id);
      const changed = [...Object.keys(old), ...Object.keys(fresh)].filter(differs);
      this.changedFields.set(key, new Set([...(this.changedFields.get(key) ?? []), ...changed]));
    }
  }

  of(document: StoredDocument): string {
    const { content } = document.body;
    const changed = this.changedFields.get(lowerKey(document.id));
    if (content.length <= LONGEST_CONTENT || !changed) return shorten(content);
    const fields = Object.entries(fieldsOf(document));
    const shown = fields.filter(([name]) => changed.has(name));
    if (shown.length === 0 || shown.length === fields.length) return shorten(content);
    return shorten(`${stringifyJson(objectFrom(shown)).slice(0, -1)}, ...}`);
  }
}

function fieldsOf({ body }: StoredDocument): JsonObject {
  const fields = parseJson(body.content);
  return isJsonObject(fields) ? fields : {};
}
