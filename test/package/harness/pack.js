import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const checkout = join(import.meta.dirname, '../../..');

/** Makes a tarball and a git repository of the working tree, in a folder that also holds every consumer project. */
export default function pack() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'ravenkit-package-')));
  const repository = join(folder, 'repository');
  try {
    commitWorkingTree(repository);
    symlinkSync(join(checkout, 'node_modules'), join(repository, 'node_modules'));
    run(repository, 'npm', 'pack', '--pack-destination', folder);
  } catch (error) {
    rmSync(folder, { recursive: true });
    throw new Error(`Packing failed: ${error.message}\n${error.stdout ?? ''}`, { cause: error });
  }
  const tarball = readdirSync(folder).find((file) => file.endsWith('.tgz'));
  process.env.RAVENKIT_TARBALL = join(folder, tarball);
  process.env.RAVENKIT_GIT_URL = `git+${pathToFileURL(repository)}`;
}

/** A copy, so that uncommitted changes are tested too and the checkout's dist/ is left alone. */
function commitWorkingTree(repository) {
  const files = run(checkout, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files) {
    if (file && existsSync(join(checkout, file))) cpSync(join(checkout, file), join(repository, file));
  }
  run(repository, 'git', 'init');
  run(repository, 'git', 'add', '.');
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.test', '-c', 'commit.gpgsign=false'];
  run(repository, 'git', ...author, 'commit', '-m', 'The working tree');
}

function run(cwd, command, ...args) {
  // Inside a git hook, GIT_DIR and its like would point every command at the checkout.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('GIT_')));
  return execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
}
