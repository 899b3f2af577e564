import { followManual } from './harness/manual.js';
import { Project } from './harness/project.js';
import { passedTests, SUITE_SIZES } from './harness/test-runners.js';
import { STACKS } from './harness/versions.js';

describe.each(STACKS)('Jest on Node $node', (stack) => {
  let project: Project;

  beforeAll(async () => {
    project = await Project.create({ stack, files: ['main-job', 'suites', 'jest'] });
    await followManual(project, 'Jest');
  });

  describe('with no configuration', () => {
    const inProcess = { 'in-process.test.js': SUITE_SIZES.inProcess };

    test('runs the in-process path in node', async () => {
      const passed = await passedTests(project, 'jest', 'in-process', 'deposit');
      expect(passed).toEqual({ ...inProcess, 'deposit.test.js': 1 });
    });

    test('runs the in-process path in plain jsdom', async () => {
      const passed = await passedTests(project, 'jest', '--env=jsdom', 'in-process', 'deposit', 'bare-jsdom');
      expect(passed).toEqual({ ...inProcess, 'deposit.test.js': 1, 'bare-jsdom.test.js': 1 });
    });

    test.each(['node', 'jsdom'])('runs it in %s with timers faked before any import', async (testEnvironment) => {
      const config = JSON.stringify({ testEnvironment, fakeTimers: { enableGlobally: true } });
      expect(await passedTests(project, 'jest', `--config=${config}`, 'in-process')).toEqual(inProcess);
    });
  });

  describe(`with msw ${stack.msw}, as the manual says`, () => {
    beforeAll(() => followManual(project, 'Jest with MSW'));

    test.each([
      ['jsdom', []],
      ['node', ['--env=node']],
    ])('serves the client beside other handlers in %s', async (_, flags) => {
      expect(await passedTests(project, 'jest', ...flags, 'profile', 'through-msw')).toEqual({
        'profile.test.ts': 1,
        'through-msw.test.js': SUITE_SIZES.throughMsw,
      });
    });

    test('serves the official client in process and over a socket', async () => {
      await followManual(project, 'The official client');
      expect(await passedTests(project, 'jest', '--env=node', 'official')).toEqual({ 'official.test.ts': 2 });
    });
  });
});
