import { transformSync as swc } from '@swc/core';
import { build, transformSync as esbuild } from 'esbuild';
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import ts from 'typescript';

const ROOT = resolve(__dirname, '../..');
const PROGRAM = ['decorated-program', 'models', 'models-from-ravenkit'];
const tsconfigRaw = { compilerOptions: { experimentalDecorators: true } };
const project = mkdtempSync(join(tmpdir(), 'ravenkit-mapping-'));

jest.setTimeout(120_000);

/** A user's project, with the package laid out as it ships: unbundled, CommonJS for Node and ES modules for bundlers. */
beforeAll(async () => {
  const home = join(project, 'node_modules/ravenkit');
  const entryPoints = ['src', 'mocks'].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true })
      .filter((file) => file.endsWith('.ts'))
      .map((file) => join(ROOT, folder, file)),
  );
  await build({ entryPoints, format: 'esm', target: 'es2022', outdir: join(home, 'esm'), logLevel: 'silent' });
  const sources = entryPoints.filter((file) => !file.startsWith(join(ROOT, 'mocks/cli')));
  await build({
    entryPoints: sources,
    format: 'cjs',
    platform: 'node',
    target: 'es2022',
    outdir: join(home, 'cjs'),
    logLevel: 'silent',
  });
  const entry = (path) => ({ module: `./esm/${path}`, default: `./cjs/${path}` });
  const exports = { '.': entry('src/index.js'), './mocks': entry('mocks/index.js') };
  writeFileSync(join(home, 'package.json'), JSON.stringify({ exports }));
  for (const name of ['axios', 'class-transformer', 'reflect-metadata', 'ravendb']) {
    symlinkSync(join(ROOT, 'node_modules', name), join(project, 'node_modules', name), 'junction');
  }
  cpSync(join(__dirname, 'fixtures'), project, { recursive: true });
  writeFileSync(
    join(project, 'models-from-ravenkit.ts'),
    source('models').replace("'class-transformer'", "'ravenkit'"),
  );
});
afterAll(() => rmSync(project, { recursive: true, force: true }));

const source = (name) => readFileSync(join(project, `${name}.ts`), 'utf8');

async function run(file, env = {}) {
  const { stdout } = await promisify(execFile)(process.execPath, [file], { env: { ...process.env, ...env } });
  return JSON.parse(stdout);
}

/** Compiles file by file, and returns the path of the first. */
function compiled(type, compile, names = PROGRAM) {
  const folder = join(mkdtempSync(join(project, 'out-')), type);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ type }));
  for (const name of names) writeFileSync(join(folder, `${name}.js`), compile(source(name)));
  return join(folder, `${names[0]}.js`);
}

async function bundled(options, buildOfClassTransformer) {
  const outfile = join(mkdtempSync(join(project, 'out-')), 'bundle.cjs');
  const entryPoints = [join(project, 'decorated-program.ts')];
  const { metafile } = await build({ entryPoints, outfile, bundle: true, metafile: true, tsconfigRaw, ...options });
  const storages = Object.keys(metafile.inputs).filter((file) => /class-transformer.*\/storage\.js$/.test(file));
  expect(storages).toEqual([expect.stringContaining(`/${buildOfClassTransformer}/`)]);
  return outfile;
}

const tsc = (options) => (text) =>
  ts.transpileModule(text, { compilerOptions: { target: 'es2022', experimentalDecorators: true, ...options } })
    .outputText;
const withSwc = (text) =>
  swc(text, {
    module: { type: 'commonjs' },
    jsc: {
      target: 'es2022',
      parser: { syntax: 'typescript', decorators: true },
      transform: { legacyDecorator: true, decoratorMetadata: true },
    },
  }).code;
const withEsbuild = (text) => esbuild(text, { loader: 'ts', format: 'cjs', tsconfigRaw }).code;

test.each([
  ['tsc, CommonJS', () => compiled('commonjs', tsc({ module: 'commonjs', useDefineForClassFields: false }))],
  ['tsc, ES modules', () => compiled('module', tsc({ module: 'esnext', emitDecoratorMetadata: true }))],
  ['swc', () => compiled('commonjs', withSwc)],
  ['esbuild, bundled for Node', () => bundled({ platform: 'node' }, 'cjs')],
  ['esbuild, minified for a browser', () => bundled({ platform: 'browser', minify: true }, 'esm5')],
  [
    'esbuild, following the es2015 field',
    () =>
      bundled(
        { platform: 'browser', target: 'es2020', mainFields: ['browser', 'es2015', 'module', 'main'] },
        'esm2015',
      ),
  ],
])('our decorators and class-transformer’s own work under %s', async (_, compile) => {
  const expected = {
    collection: 'Purchases',
    written: { Company: 'Acme', lines: [{}], byProduct: [], tags: 'a,b' },
    read: ['Bolt', 0, 'default', ['c', 'd']],
    instances: [true, true],
  };
  expect(await run(await compile())).toEqual([expected, expected]);
});

test.each([
  ['UTC', '2025-03-01T10:00:00.123Z'],
  ['America/New_York', '2025-03-01T15:00:00.123Z'],
  ['Asia/Kathmandu', '2025-03-01T04:15:00.123Z'],
  ['Pacific/Kiritimati', '2025-02-28T20:00:00.123Z'],
])(
  'in %s, dates pass between the clients, and zoneless ones are local and keep their text (DOC-48)',
  async (TZ, at) => {
    const instant = Date.parse('2025-07-01T10:00:00.123Z');
    expect(await run(compiled('commonjs', withEsbuild, ['dates-program']), { TZ })).toEqual({
      handedOver: [instant, instant],
      at,
      atInUtc: '2025-03-01T10:00:00.123Z',
      day: '2025-03-01T00:00:00.000Z',
      afterEdit: ['2025-03-09T02:30:00.1234567', 2],
    });
  },
);
