import fs from 'node:fs';
import { dirname } from 'node:path';
import { HEADER_BYTES, headerLine, recordLine, type Records } from './record-format.js';

/** A file is rewritten once its later records outweigh both this and its first, so rewrites cost a constant share. */
const LEAST_GROWTH_BYTES = 2 ** 20;

/** A file of records, each of which is on disk when the call that adds it returns. */
export class RecordFile {
  private readonly descriptor: number;
  private readonly inode: bigint;

  private constructor(
    private readonly path: string,
    private readonly tail: Omit<Records, 'records'>,
  ) {
    this.descriptor = fs.openSync(path, 'r+');
    this.inode = fs.fstatSync(this.descriptor, { bigint: true }).ino;
  }

  /** Goes on after the records that were read, and drops a torn one. */
  static resume(path: string, { checksum, firstEnd, end }: Records): RecordFile {
    const file = new RecordFile(path, { checksum, firstEnd, end });
    fs.ftruncateSync(file.descriptor, end);
    file.commit();
    return file;
  }

  /** Puts a file of one record in place in one step, so a crash leaves either it or the file that was there. */
  static create(path: string, record: string): RecordFile {
    const { line, checksum } = recordLine('', record);
    const end = HEADER_BYTES + line.length;
    const draft = `${path}.ravenkit-draft`;
    try {
      const mode = fs.statSync(path, { throwIfNoEntry: false })?.mode;
      fs.writeFileSync(draft, Buffer.concat([headerLine(end), line]), { mode, flush: true });
      fs.renameSync(draft, path);
    } finally {
      fs.rmSync(draft, { force: true });
    }
    syncDirectory(dirname(path));
    return new RecordFile(path, { checksum, firstEnd: end, end });
  }

  get hasOutgrownFirstRecord(): boolean {
    const { firstEnd, end } = this.tail;
    return end - firstEnd > Math.max(firstEnd, LEAST_GROWTH_BYTES);
  }

  append(record: string): void {
    const { tail } = this;
    const { ino, size } = fs.statSync(this.path, { bigint: true });
    if (ino !== this.inode || Number(size) !== tail.end) throw new Error('another program has changed it');
    const { line, checksum } = recordLine(tail.checksum, record);
    this.write(line, tail.end);
    tail.checksum = checksum;
    tail.end += line.length;
    this.commit();
  }

  close(): void {
    fs.closeSync(this.descriptor);
  }

  /** The header follows the flush, so that it never claims more than a power cut would leave. */
  private commit(): void {
    fs.fdatasyncSync(this.descriptor);
    this.write(headerLine(this.tail.end), 0);
  }

  private write(bytes: Buffer, position: number): void {
    for (let done = 0; done < bytes.length;) {
      done += fs.writeSync(this.descriptor, bytes, done, bytes.length - done, position + done);
    }
  }
}

function syncDirectory(path: string): void {
  // Windows cannot flush a directory.
  if (process.platform === 'win32') return;
  const descriptor = fs.openSync(path, 'r');
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}
