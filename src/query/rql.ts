import { InvalidArgumentException } from '../errors/index.js';
import type { EntityType } from '../mapping/entity-type.js';
import { storedSteps } from './stored-path.js';

/** RavenDB's scanner ends a keyword at an underscore too. */
const KEYWORD =
  /^(as|select|where|load|group|order|include|filter|update|offset|limit|scale|distinct|from|not|and|or|true|false|null)(_|$)/i;

export function quote(text: string): string {
  // RavenDB reads the last two characters of 'a\\' as an escaped quote, and the rest of the query as the string.
  if (text.endsWith('\\')) throw new InvalidArgumentException(`RQL cannot end '${text}' with a backslash. Remove it.`);
  return `'${text.replace(/['\\]/g, '\\$&')}'`;
}

/** An alias, or the step at `place` in a path. Only the first step can be taken for a keyword. */
export function rqlName(name: string, place = 0): string {
  return /^@?[a-z_]\w*$/i.test(name) && (place || !KEYWORD.test(name)) ? name : quote(name);
}

export function rqlPath(path: string, type?: EntityType<object>): string {
  return storedSteps(path, type)
    .map(([key, brackets], place) => rqlName(key, place) + brackets)
    .join('.');
}

export function aliased(expression: string, name?: string | null): string {
  return name && name !== expression ? `${expression} as ${rqlName(name)}` : expression;
}

/** A clause with its leading space; nothing if it has no items. */
export function clause(keyword: string, items: readonly string[], separator = ', '): string {
  return items.length ? ` ${keyword} ${items.join(separator)}` : '';
}
