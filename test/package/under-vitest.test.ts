import { followManual } from './harness/manual.js';
import { Project } from './harness/project.js';
import { passedTests, SUITE_SIZES } from './harness/test-runners.js';
import { manifest, STACKS } from './harness/versions.js';

const [, oldestMsw] = /^\^([\d.]+)/.exec(manifest.peerDependencies.msw);

describe.each([...STACKS, { ...STACKS[0], msw: oldestMsw }])('Vitest $vitest on Node $node with msw $msw', (stack) => {
  let project: Project;

  beforeAll(async () => {
    project = await Project.create({ stack, files: ['main-job', 'suites', 'vitest'] });
    await followManual(project, 'Vitest');
  });

  test.each(['node', 'jsdom'])('runs in process and through msw in %s, with no configuration', async (environment) => {
    expect(project.versionOf('msw')).toBe(stack.msw);
    expect(await passedTests(project, 'vitest', `--environment=${environment}`)).toEqual({
      'in-process.test.mjs': SUITE_SIZES.inProcess,
      'through-msw.test.mjs': SUITE_SIZES.throughMsw,
      'stock.test.js': 1,
    });
  });
});
