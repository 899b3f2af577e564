import { lowerKey } from '../../src/wire/keys.js';
import { matchesWildcards } from '../engine/wildcards.js';

// Follows the outline of Lucene's standard analyser, which RavenDB gives to searched fields.

const STOP_WORDS = new Set(
  (
    'a an and are as at be but by for if in into is it no not of on or such that the their then there these they ' +
    'this to was will with'
  ).split(' '),
);
/** Longer words are not indexed, which also limits what a wildcard can cost. */
const LONGEST_WORD = 255;
const IDEOGRAPH = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}]/gu;
const JOINED_WORDS = /[\p{L}\p{M}\p{N}]+(?:[.@'&_/,-][\p{L}\p{M}\p{N}]+)*/gu;
const TERM = /"((?:\\.|[^"\\])*)"?|[^\s"]+/g;

/** Email addresses, host names and codes with digits stay whole. */
export function wordsOf(text: string): string[] {
  return (lowerKey(text).replace(IDEOGRAPH, ' $& ').match(JOINED_WORDS) ?? [])
    .flatMap((joined) => (/[\d@]/.test(joined) ? joined : joined.split(/[_/,-]/)))
    .map((word) => word.replace(/'s$/, ''))
    .filter((word) => word.length <= LONGEST_WORD && !STOP_WORDS.has(word));
}

/** A test of a text's words for each term of a search: a word, a pattern with `*`, or a phrase in double quotes. */
export function searchTerms(text: string): ((words: readonly string[]) => boolean)[] {
  return [...text.matchAll(TERM)].flatMap(([whole, quoted]) => {
    const term = lowerKey(quoted ?? whole);
    if (term.startsWith('*') || term.endsWith('*')) {
      return (words: readonly string[]) => words.some((word) => matchesWildcards(term, word));
    }
    const phrase = wordsOf(term);
    if (phrase.length === 0) return [];
    return (words: readonly string[]) => words.some((_, start) => phrase.every((word, i) => words[start + i] === word));
  });
}
