// A state file is lines of text. The first is `ravenkit-state <version> <length> <checksum>`, where the length counts
// the bytes that are known to be on disk. Each other is `<checksum> <record>`, and its checksum covers the one before.
import { createHash } from 'node:crypto';

const MAGIC = 'ravenkit-state';
const VERSION = 1;
const DIGITS = 16;
const NEWLINE = 0x0a;

/** Says what is wrong with a file, as a sentence whose subject is the file. */
export class UnusableFile extends Error {}

export interface Records {
  records: string[];
  /** The checksum of the last record. */
  checksum: string;
  /** Where the first record ends, and where the last whole one does. */
  firstEnd: number;
  end: number;
}

function checksumOf(previous: string, content: string | Buffer): string {
  return createHash('sha256').update(previous).update(content).digest('hex').slice(0, DIGITS);
}

export function headerLine(length: number): Buffer {
  const fields = `${MAGIC} ${VERSION} ${String(length).padStart(DIGITS, '0')}`;
  return Buffer.from(`${fields} ${checksumOf('', fields)}\n`);
}

export const HEADER_BYTES = headerLine(0).length;

export function recordLine(previous: string, record: string): { line: Buffer; checksum: string } {
  const checksum = checksumOf(previous, record);
  return { line: Buffer.from(`${checksum} ${record}\n`), checksum };
}

export function damage(problem: string): UnusableFile {
  return new UnusableFile(`is damaged: ${problem}. Put back a copy, or delete it to start afresh`);
}

/** A bad record beyond the header's length was never acknowledged, and is left out. Any other is damage. */
export function parseRecords(bytes: Buffer): Records {
  const acknowledged = readHeader(bytes);
  const found: Records = { records: [], checksum: '', firstEnd: 0, end: HEADER_BYTES };
  for (let stop = bytes.indexOf(NEWLINE, found.end); stop >= 0; stop = bytes.indexOf(NEWLINE, found.end)) {
    const [line, start] = [bytes.subarray(found.end, stop), DIGITS + 1];
    const checksum = checksumOf(found.checksum, line.subarray(start));
    if (line.toString('latin1', 0, start) !== `${checksum} `) break;
    found.records.push(line.toString('utf8', start));
    found.checksum = checksum;
    found.end = stop + 1;
    found.firstEnd ||= found.end;
  }
  if (found.end >= acknowledged && found.records.length > 0) return found;
  throw damage(
    bytes.length < acknowledged
      ? `it has ${bytes.length} of the ${acknowledged} bytes that were written`
      : `line ${found.records.length + 2} does not match its checksum`,
  );
}

function readHeader(bytes: Buffer): number {
  if (bytes.length === 0) throw damage('it is empty');
  const [magic, version, length] = bytes.toString('latin1', 0, HEADER_BYTES).split(/\s/);
  if (magic !== MAGIC) throw new UnusableFile('is not a ravenkit state file. Name a file that does not exist yet');
  if (Number(version) > VERSION) {
    throw new UnusableFile(
      `has version ${version}, but this ravenkit reads up to version ${VERSION}. Upgrade ravenkit`,
    );
  }
  if (headerLine(Number(length)).equals(bytes.subarray(0, HEADER_BYTES))) return Number(length);
  throw damage(bytes[HEADER_BYTES - 1] === 0x0d ? 'its line ends were changed' : 'line 1 does not match its checksum');
}
