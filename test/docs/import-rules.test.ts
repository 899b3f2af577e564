import { execFileSync } from 'node:child_process';
import { ROOT } from './harness/blocks.js';

// Jest cannot load ESLint's configuration, which is an ES module. Types are left out, as reading them is slow.
const LINT = `
  import { ESLint } from 'eslint';
  const eslint = new ESLint({
    overrideConfig: { languageOptions: { parserOptions: { projectService: false } } },
    ruleFilter: ({ ruleId }) => ruleId.startsWith('imports/'),
  });
  const found = [];
  for (const [filePath, code] of JSON.parse(process.argv[1])) {
    const [{ messages }] = await eslint.lintText(code, { filePath });
    found.push(messages.map(({ ruleId, message }) => ruleId ?? message));
  }
  console.log(JSON.stringify(found));`;

const LAYERS = ['imports/layers'];

const CASES = [
  ['src/store/new.ts', "import '../http/transport.js';", []],
  ['src/http/new.ts', "import type { Agent } from 'node:http';", []],
  ['mocks/listener/new.ts', "import 'node:http';", []],
  ['src/store/new.ts', "import type { A } from '../../mocks/index.js';", LAYERS],
  ['src/http/new.ts', "export * from '../session/loading.js';", LAYERS],
  ['src/http/new.ts', "import 'node:http';", LAYERS],
  ['src/http/new.ts', "await import('fs');", LAYERS],
  ['src/elsewhere/new.ts', '', LAYERS],
  ['mocks/server/new.ts', "import '../../src/http/transport.js';", LAYERS],
  ['mocks/server/new.ts', "import 'node:fs';", LAYERS],
  ['mocks/server/new.ts', "import 'msw';", LAYERS],
  ['mocks/server/new.ts', "import '../files/fixtures.js';", LAYERS],
  ['mocks/engine/new.ts', "type A = import('../routes/route.js').Answer;", LAYERS],
  ['mocks/engine/new.ts', "import '../../src/index.js';", LAYERS],
  ['mocks/routes/new.ts', "import '../server/options.js';", LAYERS],
  ['mocks/routes/new.ts', "import '../transports/fetch.js';", LAYERS],
  ['src/errors/raven-exception.ts', "import type { MappingError } from './index.js';", ['imports/no-cycle']],
];

test('the linter refuses imports against the layers, of Node where a browser runs, and in a cycle', () => {
  const args = ['--input-type=module', '--eval', LINT, JSON.stringify(CASES)];
  const found = JSON.parse(execFileSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' }));
  expect(CASES.map(([file, code], index) => [file, code, found[index]])).toEqual(CASES);
}, 120_000);
