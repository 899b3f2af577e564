import { buildSync } from 'esbuild';
import { serverUrlOf } from '../cli/child.js';
import { manifest, Project } from './harness/project.js';
import { RACE_OUTCOME } from './harness/race-outcome.js';

let project: Project;

beforeAll(async () => {
  project = await Project.create({ files: ['main-job'] });
});

describe('the package alone in an empty folder', () => {
  test('does not bring msw', () => {
    expect(project.has('node_modules/ravenkit')).toBe(true);
    expect(project.has('node_modules/msw')).toBe(false);
  });

  test.each(['by-import.mjs', 'by-require.cjs', 'by-listen.mjs'])(
    'fails the second of two racing sessions: %s',
    async (script) => {
      expect(await project.report(script)).toEqual(RACE_OUTCOME);
    },
  );

  test('fails the second of two racing sessions against npx ravenkit serve', async () => {
    const serve = project.start('npx', '--no', '--', 'ravenkit', 'serve', '--port', '0', '--database', 'shop');
    expect(await project.report('at-url.mjs', await serverUrlOf(serve))).toEqual(RACE_OUTCOME);
    await serve.stop();
  });

  test('leaves no server behind when npx alone is told to stop', async () => {
    const serve = project.start('npx', '--no', '--', 'ravenkit', 'serve', '--port', '0');
    const url = await serverUrlOf(serve);
    process.kill(serve.pid, 'SIGTERM');
    await serve.ended;
    await expect(fetch(url)).rejects.toMatchObject({ cause: { code: 'ECONNREFUSED' } });
  }, 30_000);

  test('tells its version', async () => {
    expect((await project.run('npx', '--no', '--', 'ravenkit', '--version')).stdout).toBe(`${manifest.version}\n`);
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
});
