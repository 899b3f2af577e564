const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const OPEN_ARRAY = 0x5b;
const CLOSE_ARRAY = 0x5d;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;

/** One pass that builds nothing and stops at the first level too many. The text need not be valid JSON. */
export function nestsDeeperThan(text: string, limit: number): boolean {
  if (text.length <= limit) return false;
  let depth = 0;
  for (let position = 0; position < text.length; position++) {
    const code = text.charCodeAt(position);
    if (code === QUOTE) position = closingQuote(text, position);
    else if (code === CLOSE_ARRAY || code === CLOSE_OBJECT) depth--;
    else if ((code === OPEN_ARRAY || code === OPEN_OBJECT) && ++depth > limit) return true;
  }
  return false;
}

function closingQuote(text: string, opening: number): number {
  let position = opening + 1;
  while (position < text.length) {
    const code = text.charCodeAt(position);
    if (code === QUOTE) break;
    position += code === BACKSLASH ? 2 : 1;
  }
  return position;
}
