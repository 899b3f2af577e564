import { cpSync, existsSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { start } from '../../cli/child.js';

export const checkout = resolve(__dirname, '../../..');
export const tarball = process.env.RAVENKIT_TARBALL;
export const manifest = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));

// Nothing of the checkout may be found by accident.
const env = {
  ...process.env,
  NODE_PATH: undefined,
  JEST_WORKER_ID: undefined,
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.startsWith(join(checkout, 'node_modules')))
    .join(delimiter),
};

/** A user's project in a folder of its own, with the packed package installed. */
export class Project {
  private constructor(readonly folder: string) {}

  /**
   * @param files Folders under `consumers/`, whose files become the project's.
   * @param install Further packages. A bare name gets the version that the checkout's lockfile holds.
   */
  static async create({ files = [], install = [] }: { files?: string[]; install?: string[] } = {}) {
    const project = new Project(mkdtempSync(join(dirname(tarball), 'project-')));
    writeFileSync(project.path('package.json'), '{ "name": "consumer", "private": true }\n');
    for (const name of files) cpSync(join(__dirname, '../consumers', name), project.folder, { recursive: true });
    await project.run('npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', tarball, ...install.map(pinned));
    return project;
  }

  path(file: string) {
    return join(this.folder, file);
  }

  has(file: string) {
    return existsSync(this.path(file));
  }

  start(command: string, ...args: string[]) {
    return start(command, args, { cwd: this.folder, env });
  }

  /** Resolves to the output, or rejects with it if the command fails. */
  async run(command: string, ...args: string[]) {
    const { code, stdout, stderr } = await this.start(command, ...args).ended;
    if (code !== 0) throw new Error(`${command} ${args.join(' ')} exited with ${code}:\n${stdout}${stderr}`);
    return { stdout, stderr };
  }

  /** Runs a script that prints its findings as JSON. */
  async report(script: string, ...args: string[]) {
    return JSON.parse((await this.run('node', script, ...args)).stdout);
  }
}

/** A development tool of the checkout, for use on a project that does not install it. */
export function tool(name: string) {
  return join(checkout, 'node_modules/.bin', name);
}

function pinned(name: string) {
  const { packages } = JSON.parse(readFileSync(join(checkout, 'package-lock.json'), 'utf8'));
  const locked = packages[`node_modules/${name}`];
  return locked ? `${name}@${locked.version}` : name;
}
