/** Something wrong with a file's text, at a place in it if there is one. */
export class TextError extends Error {
  constructor(
    problem: string,
    /** All the text that comes before the fault. */
    readonly before?: string,
  ) {
    super(problem);
  }
}

const SAVE_AS_UTF8 = 'Save the file as UTF-8';
const LONE_SURROGATE = /\p{Surrogate}/u;

/** Decodes UTF-8 or UTF-16. Without a byte-order mark, UTF-16 shows by the zero byte of JSON's first character. */
export function decodeText(bytes: Buffer): string {
  const head = bytes.subarray(0, 4).toString('hex');
  if (/^(1f8b|28b52ffd|504b0304)/.test(head)) throw new TextError('it is compressed. Unpack it first');
  if (/^(0000|(fffe|..00)0000)/.test(head)) throw new TextError(`it is UTF-32, or not text. ${SAVE_AS_UTF8}`);
  const isBigEndian = /^(feff|00)/.test(head);
  const text = isBigEndian || /^(fffe|..00)/.test(head) ? decodeUtf16(bytes, isBigEndian) : decodeUtf8(bytes);
  return text.replace(/^\uFEFF/, '');
}

function decodeUtf8(bytes: Buffer): string {
  const text = bytes.toString('utf8');
  if (!text.includes('\uFFFD')) return text;
  // Each bad sequence has become U+FFFD, so the first difference is at most two bytes into the first of them.
  const mended = Buffer.from(text);
  let place = mended.findIndex((byte, i) => byte !== bytes[i]);
  if (place < 0) return text;
  while (mended[place] !== 0xef) place--;
  const byte = bytes.toString('hex', place, place + 1).toUpperCase();
  throw new TextError(`the byte 0x${byte} is not valid UTF-8. ${SAVE_AS_UTF8}`, bytes.toString('utf8', 0, place));
}

function decodeUtf16(bytes: Buffer, isBigEndian: boolean): string {
  const pairs = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
  const text = (isBigEndian ? pairs.swap16() : pairs).toString('utf16le');
  const place = pairs.length < bytes.length ? text.length : text.search(LONE_SURROGATE);
  if (place < 0) return text;
  throw new TextError(`the UTF-16 text has half a character. ${SAVE_AS_UTF8}`, text.slice(0, place));
}

export function countLineEnds(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}

/** Where the next character after this text stands, as an editor counts. */
export function positionAfter(text: string): string {
  const line = text.slice(Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1).replace(/^\uFEFF/, '');
  return `line ${countLineEnds(text) + 1}, column ${line.length + 1}`;
}
