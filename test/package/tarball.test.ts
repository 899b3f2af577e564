import { execFileSync, spawnSync } from 'node:child_process';
import { tarball, tool } from './harness/project.js';

const files = execFileSync('tar', ['-tzf', tarball], { encoding: 'utf8' }).trim().split('\n');

function check(name: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(tool(name), args, { encoding: 'utf8' });
  return status === 0 ? 'clean' : stdout + stderr;
}

describe('the tarball', () => {
  test('holds the build, the manifest, the readme and the licence, and no more', () => {
    const others = files.filter((file) => !/^package\/dist\/(cjs|esm)\//.test(file));
    expect(others.sort()).toEqual(['package/LICENSE', 'package/README.md', 'package/package.json']);
  });

  test('has a source map for each compiled file', () => {
    const compiled = files.filter((file) => file.endsWith('.js'));
    expect(compiled).toContain('package/dist/cjs/src/index.js');
    expect(compiled.filter((file) => !files.includes(`${file}.map`))).toEqual([]);
  });

  test('has the sources in its maps, since it does not hold them as files', () => {
    const map = execFileSync('tar', ['-xzOf', tarball, 'package/dist/cjs/src/index.js.map'], { encoding: 'utf8' });
    expect(JSON.parse(map).sourcesContent[0]).toContain('@module ravenkit');
  });

  test('passes publint', () => {
    expect(check('publint', 'run', tarball, '--strict')).toBe('clean');
  });

  test('has the right types for every entry point and resolution mode', () => {
    expect(check('attw', tarball, '--no-definitely-typed')).toBe('clean');
  });
});
