// Builds dist/. Types are not checked here, since `npm ci` runs this; `npm run typecheck` does that.
//   dist/cjs   CommonJS and the declarations. Node runs this for `import` too, through the .mjs files beside it,
//              so that a process holds one copy of the client and `instanceof` works across entry points.
//   dist/esm   ES modules, for bundlers and browsers, the command, and importing the msw entry point.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, resolve } from 'node:path';

const WRAPPED_ENTRIES = ['src/index', 'mocks/index', 'mocks/node'];

const require = createRequire(import.meta.url);

async function compile(project) {
  const tsc = spawn(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', project], { stdio: 'inherit' });
  const [exitCode] = await once(tsc, 'exit');
  return exitCode === 0;
}

/** The names are listed because `export *` would also pass on `__esModule`. */
function wrapForImport(entry) {
  const path = `dist/cjs/${entry}`;
  const target = `./${basename(entry)}.js`;
  const names = Object.keys(require(resolve(`${path}.js`))).sort();
  writeFileSync(`${path}.mjs`, `export {\n${names.map((name) => `  ${name},\n`).join('')}} from '${target}';\n`);
  writeFileSync(`${path}.d.mts`, `export * from '${target}';\n`);
}

/** msw has separate types for `import` and `require`, and a handler of one kind does not fit the other's server. */
function declareMswForImport() {
  writeFileSync('dist/cjs/mocks/msw.d.mts', readFileSync('dist/cjs/mocks/msw.d.ts'));
}

process.chdir(resolve(import.meta.dirname, '..'));
rmSync('dist', { recursive: true, force: true });
const compiled = await Promise.all(['tsconfig.esm.json', 'tsconfig.cjs.json'].map(compile));
if (compiled.includes(false)) process.exit(1);

writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');
WRAPPED_ENTRIES.forEach(wrapForImport);
declareMswForImport();
chmodSync('dist/esm/mocks/cli/main.js', 0o755);
