import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { Project } from './harness/project.js';
import { RACE_OUTCOME } from './harness/race-outcome.js';

let project: Project;

beforeAll(async () => {
  project = await Project.create({ files: ['main-job'] });
});

describe('a bundler for the browser', () => {
  const bundle = (contents: string, outfile: string) => {
    const { metafile } = buildSync({
      stdin: { contents, resolveDir: project.folder },
      absWorkingDir: project.folder,
      outfile,
      bundle: true,
      minify: true,
      metafile: true,
      format: 'esm',
      platform: 'browser',
    });
    // esbuild refuses a static import of Node's modules, but lets one in a `try` through as external.
    expect(metafile.outputs[outfile].imports).toEqual([]);
    return Object.keys(metafile.inputs).filter((file) => file.startsWith('node_modules/ravenkit/'));
  };

  test.each(['by-import.mjs', 'by-require.cjs'])('takes the ES modules, which work minified: %s', async (script) => {
    const files = bundle(`import './${script}';`, 'race.bundle.mjs');
    expect(files).toContain('node_modules/ravenkit/dist/esm/mocks/index.js');
    expect(files.filter((file) => !file.includes('/dist/esm/'))).toEqual([]);
    expect(await project.report('race.bundle.mjs')).toEqual(RACE_OUTCOME);
  });

  test('keeps reflect-metadata and takes none of the server for the client alone', async () => {
    const program = `import { DocumentStore } from 'ravenkit';
      console.log(JSON.stringify([typeof DocumentStore, typeof Reflect.getMetadata]));`;
    expect(bundle(program, 'client.bundle.mjs').filter((file) => !file.includes('/dist/esm/src/'))).toEqual([]);
    expect(await project.report('client.bundle.mjs')).toEqual(['function', 'function']);
  });

  test('fits the whole client and its dependencies in 50,000 bytes gzipped, with none of the server', () => {
    const files = bundle(`export * from 'ravenkit';`, 'all.bundle.mjs');
    expect(files).toContain('node_modules/ravenkit/dist/esm/src/session/queries/document-query.js');
    expect(files.filter((file) => !file.includes('/dist/esm/src/'))).toEqual([]);
    expect(gzipSync(readFileSync(project.path('all.bundle.mjs'))).length).toBeLessThanOrEqual(50_000);
  });
});
