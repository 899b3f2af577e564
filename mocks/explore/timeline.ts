import { formatTimeSpan } from '../../src/wire/time-span.js';
import { Narrator } from './narrator.js';
import type { RunResult } from './run.js';
import type { Step } from './schedule.js';
import { describeError } from './verdict.js';

const FIRST_LINES = 25;
const LAST_LINES = 15;
const LONGEST_RESULT = 100;

interface Row {
  number: number;
  who: string;
  what: string;
  step: Step;
}

/** A run's steps, numbered and one to a line, followed by how each actor ended. */
export function formatTimeline({ steps, actors }: RunResult): string {
  const told = steps.filter(({ move }) => move.kind !== 'prefer');
  const narrator = new Narrator(told);
  const showsNodes = told.length < steps.length;
  const rows = told.map((step, place): Row => {
    const { kind, actor, node, source } = step.move;
    const name = kind === 'deliver' ? `${source} to ${node}` : kind === 'wait' ? 'time' : (actor ?? '');
    const who = showsNodes && kind === 'request' ? `${name} on ${node}` : name;
    return { number: place + 1, who, what: narrator.tell(step), step };
  });
  const shown = foldPolling(rows);

  const numberWidth = String(rows.length).length + 2;
  const nameWidth = rows.reduce((widest, { who }) => Math.max(widest, who.length), 0);
  const lines = shown.map(
    ({ number, who, what }) => `${String(number).padStart(numberWidth)}. ${who.padEnd(nameWidth)}  ${what}`,
  );
  const leftOut = lines.length - FIRST_LINES - LAST_LINES;
  if (leftOut > 1) lines.splice(FIRST_LINES, leftOut, `${' '.repeat(numberWidth)}  (${leftOut} more lines)`);
  if (lines.length === 0) lines.push('  (no requests)');
  return [...lines, '', ...actors.map(({ name, result }) => `  ${name} ${describeEnd(result)}`)].join('\n');
}

/** Tells a stretch of waiting, and of tries that go as they went before, in one line. */
function foldPolling(rows: readonly Row[]): Row[] {
  const shown: Row[] = [];
  const said = new Set<string>();
  let stretch: { first: Row; elapsedMs: number; tries: number } | null = null;
  for (const row of rows) {
    const { move, changes, accesses, elapsedMs } = row.step;
    const isIdle = !move.fault && changes.length === 0 && accesses.every(({ action }) => action === 'read');
    const isRepeat = said.has(`${row.who} ${row.what}`);
    said.add(`${row.who} ${row.what}`);
    if (stretch && isIdle && (move.kind === 'wait' || isRepeat)) {
      stretch.elapsedMs += elapsedMs;
      stretch.tries += Number(move.kind !== 'wait');
      const tries = stretch.tries > 0 ? `, with ${stretch.tries} more ${stretch.tries === 1 ? 'try' : 'tries'}` : '';
      shown[shown.length - 1] = { ...stretch.first, what: `${formatTimeSpan(stretch.elapsedMs)} passed${tries}` };
    } else {
      shown.push(row);
      stretch = isIdle && move.kind === 'wait' ? { first: row, elapsedMs, tries: 0 } : null;
    }
  }
  return shown;
}

function describeEnd(result: PromiseSettledResult<unknown> | null): string {
  if (!result) return 'had not ended';
  if (result.status === 'rejected') return `threw ${shorten(describeError(result.reason))}`;
  const { value } = result;
  if (typeof value === 'string') return `returned ${shorten(JSON.stringify(value))}`;
  return typeof value === 'number' || typeof value === 'boolean' || value === null ? `returned ${value}` : 'finished';
}

function shorten(text: string): string {
  const [line = ''] = text.split('\n');
  return line.length > LONGEST_RESULT ? `${line.slice(0, LONGEST_RESULT)}...` : line;
}
