import { lowerKey } from '../../src/wire/keys.js';

/** Tests lower-cased text against patterns with `*` and `?`, separated by `|`. Empty text matches none. */
export function wildcardMatcher(patterns: string): (text: string) => boolean {
  const alternatives = lowerKey(patterns).split('|');
  return (text) => text !== '' && alternatives.some((pattern) => matchesWildcards(pattern, text));
}

/** Retries from the last star only, where a regular expression could backtrack through all of them. */
export function matchesWildcards(pattern: string, text: string): boolean {
  let [inPattern, inText, star, resumeAt] = [0, 0, -1, 0];
  while (inText < text.length) {
    if (pattern[inPattern] === '*') {
      [star, resumeAt] = [inPattern++, inText];
    } else if (pattern[inPattern] === '?' || pattern[inPattern] === text[inText]) {
      inPattern++;
      inText++;
    } else if (star >= 0) {
      [inPattern, inText] = [star + 1, ++resumeAt];
    } else {
      return false;
    }
  }
  while (pattern[inPattern] === '*') inPattern++;
  return inPattern === pattern.length;
}
