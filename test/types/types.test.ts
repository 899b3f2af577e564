import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

const root = join(__dirname, '../..');
const fixtures = readdirSync(__dirname).filter((name) => name.endsWith('.fixture.ts'));
const misspelt = join(__dirname, 'misspelt.ts');
let program;

beforeAll(() => {
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, root);
  Object.assign(options, { types: [], pathsBasePath: root });
  const host = ts.createCompilerHost(options);
  host.readFile = (name) =>
    name === misspelt
      ? `import type { DocumentQuery } from 'ravenkit';
         import type { User } from './models.js';
         declare const users: DocumentQuery<User>;
         users.whereExists('address.ctiy');`
      : ts.sys.readFile(name);
  program = ts.createProgram([misspelt, ...fixtures.map((name) => join(__dirname, name))], options, host);
}, 120_000);

function errorsIn(path) {
  const file = program.getSourceFile(path);
  return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
    ({ start, messageText }) =>
      `${file.getLineAndCharacterOfPosition(start).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
  );
}

// A line that is marked as an error and compiles is itself reported, so this fails in both directions.
test.each(fixtures)('%s compiles, but for the lines marked as errors', (name) => {
  expect(errorsIn(join(__dirname, name))).toEqual([]);
});

test('the error for a misspelt path offers the right one', () => {
  expect(errorsIn(misspelt)).toEqual([expect.stringContaining('"address.city"')]);
});
