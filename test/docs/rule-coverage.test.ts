import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './harness/blocks.js';

const folder = mkdtempSync(join(tmpdir(), 'ravenkit-rules-'));
const page = join(folder, 'page.md');

beforeEach(() => copyFileSync(join(ROOT, 'docs/compatibility.md'), page));
afterAll(() => rmSync(folder, { recursive: true }));

function count(titlesByFile: Record<string, string[]>, ...flags: string[]) {
  const tests = join(folder, 'tests.json');
  const testResults = Object.entries(titlesByFile).map(([file, titles]) => ({
    name: join(ROOT, file),
    assertionResults: titles.map((fullName) => ({ fullName })),
  }));
  writeFileSync(tests, JSON.stringify({ testResults }));
  const args = [join(ROOT, 'scripts/rule-coverage.js'), '--tests', tests, '--page', page, ...flags];
  return spawnSync(process.execPath, args, { encoding: 'utf8' });
}

test('counts each cited rule once, expands ranges, and names the others', () => {
  const titles = {
    'test/contract/wire.test.ts': ['one (EXP-1 to EXP-3)', 'two in UTF-8 (EXP-1)'],
    'test/other.test.ts': ['three (EXP-3, EXP-9)'],
  };
  expect(count(titles).status).toBe(0);
  const text = readFileSync(page, 'utf8');
  expect(text).toMatch(/\| Expiration +\| +9 \| +4 \| +3 \|/);
  expect(text.match(/(?<=^- EXP-)\d/gm)).toEqual(['4', '5', '6', '7', '8']);
  expect(count(titles, '--check').status).toBe(0);
});

test('fails on a stale page, and leaves it as it is', () => {
  const before = readFileSync(page, 'utf8');
  expect(count({}, '--check')).toMatchObject({ status: 1, stderr: expect.stringContaining('is stale') });
  expect(readFileSync(page, 'utf8')).toBe(before);
});

test('fails on a citation of an unknown rule', () => {
  const { status, stderr } = count({ 'test/other.test.ts': ['a number (EXP-99)', 'an area (XP-1)'] });
  expect(status).toBe(1);
  expect(stderr).toMatch(/^EXP-99 is not in .* a number .*\nXP-1 is not in/);
});
