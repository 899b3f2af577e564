import { copyFileSync } from 'node:fs';
import { Project, tool } from './harness/project.js';
import { RACE_OUTCOME } from './harness/race-outcome.js';

let project: Project;

beforeAll(async () => {
  project = await Project.create({ files: ['main-job', 'msw', 'types'], install: ['msw', '@types/node'] });
});

describe('the package beside msw', () => {
  test.each(['msw-by-import.mjs', 'msw-by-require.cjs'])(
    'fails the second of two racing sessions: %s',
    async (script) => {
      expect(await project.report(script)).toEqual(RACE_OUTCOME);
    },
  );

  test.each([
    ['nodenext', 'nodenext', 'as-module.mts'],
    ['nodenext', 'nodenext', 'as-script.cts'],
    ['bundler', 'esnext', 'bundled.ts'],
    ['node10', 'commonjs', 'legacy.ts'],
  ])(
    'compiles strictly, declarations included, with resolution %s and module %s: %s',
    async (resolution, module, file) => {
      copyFileSync(project.path('consumer.ts'), project.path(file));
      const flags = `--strict --noEmit --target es2022 --types node --ignoreDeprecations 6.0 --module ${module} --moduleResolution ${resolution}`;
      expect(await project.run(tool('tsc'), ...flags.split(' '), file)).toEqual({ stdout: '', stderr: '' });
    },
  );
});
