/** The start of every atomic guard's compare-exchange key. */
export const GUARD_PREFIX = 'rvn-atomic/';

/** The longest document id or compare-exchange key, in UTF-8 bytes. */
export const MAX_KEY_BYTES = 512;

const NOT_ASCII = /[\u0080-\uffff]/;

/**
 * The form in which RavenDB compares ids and keys. It lowers one UTF-16 unit at a time, so `toLowerCase` on the whole
 * string is wrong for a final sigma, for `İ` and for letters outside the basic plane.
 */
export function lowerKey(key: string): string {
  if (!NOT_ASCII.test(key)) return key.toLowerCase();
  return key.replace(/[^]/g, (unit) => {
    const lower = unit.toLowerCase();
    return lower.length === 1 ? lower : unit;
  });
}

export function isGuardKey(key: string): boolean {
  return lowerKey(key).startsWith(GUARD_PREFIX);
}

export function utf8Length(text: string): number {
  if (!NOT_ASCII.test(text)) return text.length;
  let bytes = 0;
  for (const character of text) {
    const point = character.codePointAt(0) ?? 0;
    bytes += point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
  }
  return bytes;
}
