// Writes the public API into api/: the declarations of all entry points, their run-time exports, and the command's flags.
// With --check, this changes nothing and fails if the API differs from what is there.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const WORK = 'build/api';
const FRESH = `${WORK}/fresh`;

const require = createRequire(import.meta.url);
const manifest = require('../package.json');
const ENTRY_POINTS = Object.entries(manifest.exports)
  .filter(([, { types }]) => types)
  .map(([path, { types }]) => ({ specifier: manifest.name + path.slice(1), types: types.default }));

const node = (...args) => execFileSync(process.execPath, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 2] });

/** One module that holds each entry point as a namespace, so that what they share is reported once. */
function declareEntryPoints() {
  node(require.resolve('typescript/bin/tsc'), '-p', 'tsconfig.cjs.json', '--emitDeclarationOnly', '--outDir', WORK);
  const lines = ENTRY_POINTS.map(({ specifier, types }) => {
    const namespace = specifier.replaceAll('/', '_');
    const file = types.replace('dist/cjs/', '').replace('.d.ts', '.js');
    return `import * as ${namespace} from '${file}';\nexport { ${namespace} };\n`;
  });
  writeFileSync(`${WORK}/all.d.ts`, lines.join(''));
}

function reportDeclarations() {
  const compilerOptions = { strict: true, target: 'esnext', module: 'preserve', types: ['node'], skipLibCheck: true };
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: resolve(WORK),
      mainEntryPointFilePath: resolve(WORK, 'all.d.ts'),
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: ['all.d.ts'] } },
      apiReport: {
        enabled: true,
        reportFileName: 'ravenkit',
        reportFolder: resolve(FRESH),
        reportTempFolder: resolve(WORK),
        includeForgottenExports: true,
      },
      // Comments and missing exports are for TypeDoc to judge.
      messages: {
        extractorMessageReporting: { default: { logLevel: 'none' } },
        tsdocMessageReporting: { default: { logLevel: 'none' } },
        compilerMessageReporting: { default: { logLevel: 'error' } },
      },
    },
  });
  const messageCallback = (message) => void (message.handled = message.logLevel !== 'error');
  if (!Extractor.invoke(config, { localBuild: true, messageCallback }).succeeded) process.exit(1);
  const report = `${FRESH}/ravenkit.api.md`;
  writeFileSync(report, readFileSync(report, 'utf8').replace(/^ *\/\/ (@public|\(undocumented|\(No @).*\n/gm, ''));
}

/** The declarations do not tell a class that can be imported from one that is exported only as a type. */
function reportValues() {
  const program = `for (const entry of process.argv.slice(1))
    for (const name of Object.keys(await import(entry))) console.log(entry, name);`;
  const entries = ENTRY_POINTS.map(({ specifier }) => specifier);
  writeFileSync(`${FRESH}/values.txt`, node('--import', 'tsx', '--input-type=module', '--eval', program, ...entries));
}

process.chdir(resolve(import.meta.dirname, '..'));
rmSync(WORK, { recursive: true, force: true });
mkdirSync(FRESH, { recursive: true });
declareEntryPoints();
reportDeclarations();
reportValues();
writeFileSync(`${FRESH}/command.txt`, node('--import', 'tsx', 'mocks/cli/main.ts', '--help'));

if (!process.argv.includes('--check')) {
  cpSync(FRESH, 'api', { recursive: true });
} else if (spawnSync('git', ['--no-pager', 'diff', '--no-index', 'api', FRESH], { stdio: 'inherit' }).status !== 0) {
  console.error('The public API has changed. If that is intended, run `npm run api` and commit api/.');
  process.exitCode = 1;
}
