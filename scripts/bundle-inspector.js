// Bundles mocks/inspector/page/ into mocks/inspector/page.generated.ts. That file is committed, so the page is served
// the same way from source and from either build, with no bundler and no file access at run time.
// With --check, this only fails if the bundle is older than its sources.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';

const ROOT = resolve(import.meta.dirname, '..');
const MARKUP = 'mocks/inspector/page/index.html';
const OUTPUT = 'mocks/inspector/page.generated.ts';
const COMMAND = 'node scripts/bundle-inspector.js';

const read = (path) => readFileSync(resolve(ROOT, path), 'utf8').replaceAll('\r\n', '\n');

async function bundle(entry) {
  const options = { absWorkingDir: ROOT, bundle: true, minify: true, format: 'esm', write: false, metafile: true };
  const { outputFiles, metafile } = await build({ ...options, entryPoints: [entry] });
  return { text: outputFiles[0].text.trim(), sources: Object.keys(metafile.inputs) };
}

const script = await bundle('mocks/inspector/page/main.ts');
const style = await bundle('mocks/inspector/page/style.css');

// The sources are compared and not the output, which differs between versions of esbuild.
const sources = [MARKUP, ...script.sources, ...style.sources].sort().map(read);
const stamp = `// Sources: ${createHash('sha256').update(sources.join('\0')).digest('hex')}`;

if (!process.argv.includes('--check')) {
  const constants = Object.entries({ MARKUP: read(MARKUP), STYLE: style.text, SCRIPT: script.text }).map(
    ([name, text]) => `// prettier-ignore\nexport const ${name}: string = ${JSON.stringify(text)};\n`,
  );
  const header = `// Generated from page/ by \`${COMMAND}\`. Do not edit.\n${stamp}\n`;
  writeFileSync(resolve(ROOT, OUTPUT), [header, ...constants].join('\n'));
} else if (!read(OUTPUT).includes(stamp)) {
  console.error(`${OUTPUT} is older than its sources. Run: ${COMMAND}`);
  process.exitCode = 1;
}
