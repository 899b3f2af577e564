import { serverUrlOf } from '../cli/child.js';
import { Project, SOURCES } from './harness/project.js';
import { RACE_OUTCOME } from './harness/race-outcome.js';
import { manifest, STACKS } from './harness/versions.js';

const CASES = Object.entries(SOURCES).flatMap(([from, source]) => STACKS.map((stack) => ({ from, source, stack })));

describe.each(CASES)('installed from $from on Node $stack.node', ({ source, stack }) => {
  let project: Project;

  beforeAll(async () => {
    project = await Project.create({ source, stack, files: ['main-job', 'msw'] });
  });

  function failsTheSecondOfTwoRacingSessions(...scripts: string[]) {
    test.each(scripts)('fails the second of two racing sessions: %s', async (script) => {
      expect(await project.report(script)).toEqual(RACE_OUTCOME);
    });

    test('fails the second of two racing sessions against npx ravenkit serve', async () => {
      const serve = project.start('npx', '--no', '--', 'ravenkit', 'serve', '--port', '0', '--database', 'shop');
      expect(await project.report('at-url.mjs', await serverUrlOf(serve))).toEqual(RACE_OUTCOME);
      await serve.stop();
    });
  }

  describe('alone', () => {
    test('runs on that Node, also under npx', async () => {
      expect((await project.run('node', '--version')).stdout).toBe(`v${stack.node}\n`);
      expect((await project.run('npx', '--call', 'node --version')).stdout).toBe(`v${stack.node}\n`);
    });

    test('does not bring msw', () => {
      expect(project.versionOf('ravenkit')).toBe(manifest.version);
      expect(project.has('node_modules/msw')).toBe(false);
    });

    failsTheSecondOfTwoRacingSessions('by-import.mjs', 'by-require.cjs', 'by-listen.mjs');

    test('leaves no server behind when npx alone is told to stop', async () => {
      const serve = project.start('npx', '--no', '--', 'ravenkit', 'serve', '--port', '0');
      const url = await serverUrlOf(serve);
      process.kill(serve.pid, 'SIGTERM');
      await serve.ended;
      await expect(fetch(url)).rejects.toMatchObject({ cause: { code: 'ECONNREFUSED' } });
    }, 30_000);

    test('tells its version', async () => {
      expect((await project.npx('ravenkit', '--version')).stdout).toBe(`${manifest.version}\n`);
    });

    test.each(['ravenkit', 'ravenkit/mocks', 'ravenkit/mocks/node'])(
      'gives import and require one copy of %s',
      async (entry) => {
        const { imported, required, copies } = await project.report('both-ways.mjs', entry);
        expect(imported).not.toEqual([]);
        expect(imported).toEqual(required);
        expect(copies).toEqual([]);
      },
    );
  });

  describe(`beside msw ${stack.msw}`, () => {
    beforeAll(() => project.add({ install: ['msw'] }));

    failsTheSecondOfTwoRacingSessions('by-import.mjs', 'by-require.cjs', 'msw-by-import.mjs', 'msw-by-require.cjs');
  });
});
