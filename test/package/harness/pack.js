import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Builds and packs once, into a folder outside the checkout that also holds every consumer project. */
export default function pack({ rootDir }) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'ravenkit-package-')));
  try {
    execFileSync('npm', ['pack', '--pack-destination', folder], { cwd: rootDir, encoding: 'utf8', stdio: 'pipe' });
  } catch (error) {
    rmSync(folder, { recursive: true });
    throw new Error(`npm pack failed:\n${error.stdout}${error.stderr}`, { cause: error });
  }
  process.env.RAVENKIT_TARBALL = join(folder, readdirSync(folder)[0]);
}
