import { copyFileSync } from 'node:fs';
import { Project, tool } from './harness/project.js';
import { STACKS } from './harness/versions.js';

const MODES = [
  ['nodenext', 'nodenext', 'as-module.mts as-script.cts'],
  ['bundler', 'esnext', 'bundled.ts'],
];

describe.each([
  { stack: STACKS[0], modes: [...MODES, ['node10', 'commonjs', 'legacy.ts']] },
  // msw 3 has no types for node10 resolution.
  { stack: STACKS[1], modes: MODES },
])('a strict consumer with msw $stack.msw', ({ stack, modes }) => {
  let project: Project;

  beforeAll(async () => {
    project = await Project.create({ stack, files: ['types'], install: ['msw', '@types/node'] });
  });

  test.each(modes)(
    'compiles, declarations included, with resolution %s and module %s: %s',
    async (resolution, module, names) => {
      const files = names.split(' ');
      for (const file of files) copyFileSync(project.path('consumer.ts'), project.path(file));
      // Only TypeScript's own lib files are skipped. Every package's declarations are checked.
      const flags = `--strict --noEmit --skipDefaultLibCheck --target es2022 --types node --ignoreDeprecations 6.0 --module ${module} --moduleResolution ${resolution}`;
      expect(await project.run(tool('tsc'), ...flags.split(' '), ...files)).toEqual({ stdout: '', stderr: '' });
    },
  );
});
