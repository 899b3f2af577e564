import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { UnusableFile } from './record-format.js';
import { errorCode } from './system-errors.js';

const START_TIME_FIELD = 19;

/**
 * Claims a file for this process, and returns the function that lets it go. Each claimant leaves its own mark before it
 * looks for others, so two cannot both win, and the mark of a killed process is simply removed.
 */
export function lockFile(path: string): () => void {
  const [directory, prefix] = [dirname(path), `${basename(path)}.lock-`];
  const own = join(directory, prefix + process.pid);
  const release = (): void => fs.rmSync(own, { force: true });
  fs.writeFileSync(own, startTimeOf(process.pid) ?? '');

  for (const name of fs.readdirSync(directory)) {
    const pid = name.startsWith(prefix) ? name.slice(prefix.length) : '';
    if (!/^[1-9]\d{0,8}$/.test(pid) || Number(pid) === process.pid) continue;
    const mark = join(directory, name);
    if (isHeld(mark, Number(pid))) {
      release();
      throw new UnusableFile(`is in use by process ${pid}. Stop that server or, if it is none, delete ${mark}`);
    }
    fs.rmSync(mark, { force: true });
  }
  return release;
}

function isHeld(mark: string, pid: number): boolean {
  const recorded = readIfPresent(mark);
  if (recorded === null) return false;
  if (recorded !== '') return recorded === startTimeOf(pid);
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

/** Tells a process from a later one with its id. Null if it has ended, and on systems other than Linux. */
function startTimeOf(pid: number): string | null {
  const status = readIfPresent(`/proc/${pid}/stat`);
  const fields = status?.slice(status.lastIndexOf(')') + 2).split(' ') ?? [];
  return fields[0] === 'Z' ? null : (fields[START_TIME_FIELD] ?? null);
}

function readIfPresent(path: string): string | null {
  try {
    return fs.readFileSync(path, 'latin1');
  } catch (error) {
    if (['ENOENT', 'ESRCH'].includes(errorCode(error) ?? '')) return null;
    throw error;
  }
}
