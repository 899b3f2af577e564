import type { Excerpt } from '../replies.js';
import { h, type Child } from './dom.js';

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?|\{\s*\}|\[\s*\]|[{}[\],:]|[^\s"{}[\],:]+/g;
const DEEPEST_INDENT = 40;

/** Lays out JSON token by token. Parsing it would round long numbers and move keys that look like integers. */
export function jsonBlock({ text, length }: Excerpt): Child {
  const tokens = text.match(TOKEN) ?? [];
  let depth = 0;
  const newLine = (change: number): string => `\n${'  '.repeat(Math.min((depth += change), DEEPEST_INDENT))}`;
  const pieces = tokens.map((token, place): Child => {
    if (token === '{' || token === '[') return token + newLine(1);
    if (token === '}' || token === ']') return newLine(-1) + token;
    if (token === ',') return token + newLine(0);
    if (token === ':') return ': ';
    if (/^[{[]/.test(token)) return token;
    return h('span', { class: tokens[place + 1] === ':' ? 'name' : token.startsWith('"') ? 'text' : 'literal' }, token);
  });
  const sizes = [text.length, length].map((size) => size.toLocaleString('en'));
  return [
    h('pre', { class: 'json' }, pieces),
    text.length < length && h('p', { class: 'quiet' }, `These are the first ${sizes.join(' of ')} characters.`),
  ];
}

/** A request's body need not be JSON. */
export function bodyBlock(text: string): Child {
  try {
    JSON.parse(text);
  } catch {
    return h('pre', {}, text);
  }
  return jsonBlock({ text, length: text.length });
}
