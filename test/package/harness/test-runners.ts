import { basename } from 'node:path';
import type { Project } from './project.js';

/** How many tests each file under `consumers/suites` defines. */
export const SUITE_SIZES = { inProcess: 8, throughMsw: 5 };

/** Runs Jest or Vitest, which report alike. Gives the number of passed tests in each file, or rejects if one fails. */
export async function passedTests(project: Project, runner: 'jest' | 'vitest', ...args: string[]) {
  const command =
    runner === 'jest' ? ['jest', '--runInBand', '--json'] : ['vitest', 'run', '--reporter=json', '--reporter=dot'];
  await project.npx(...command, '--outputFile=report.json', ...args);
  const { testResults } = JSON.parse(project.read('report.json'));
  return Object.fromEntries(
    testResults.map(({ name, assertionResults }) => [
      basename(name),
      assertionResults.filter(({ status }) => status === 'passed').length,
    ]),
  );
}
