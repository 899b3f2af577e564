import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { start } from '../../cli/child.js';
import { checkout, lockfile, pinned, PUBLISHED_BEFORE, STACKS, type Stack } from './versions.js';

export const tarball = process.env.RAVENKIT_TARBALL;
export const SOURCES = { 'npm pack': tarball, 'a git URL': process.env.RAVENKIT_GIT_URL };

interface Contents {
  /** Folders under `consumers/`, whose files become the project's. */
  files?: string[];
  /** Further packages. A bare name gets its pinned version. */
  install?: string[];
}

/** A user's project in a folder of its own, with the package installed. */
export class Project {
  readonly folder = mkdtempSync(join(dirname(tarball), 'project-'));

  private constructor(readonly stack: Stack) {
    this.write('package.json', '{ "name": "consumer", "private": true }\n');
  }

  static async create(options: Contents & { stack?: Stack; source?: string } = {}) {
    const { stack = STACKS[0], source = tarball, files, install = [] } = options;
    await new Project(stack).installNode();
    const project = new Project(stack);
    // npm keeps the locked versions of what the project needs, and drops the rest.
    project.write('package-lock.json', JSON.stringify({ ...lockfile, packages: { ...lockfile.packages, '': {} } }));
    await project.add({ files, install: [`ravenkit@${source}`, ...install] });
    return project;
  }

  async add({ files = [], install = [] }: Contents) {
    for (const name of files) cpSync(join(__dirname, '../consumers', name), this.folder, { recursive: true });
    if (install.length > 0) await this.run('npm', 'install', ...install.map((name) => pinned(name, this.stack)));
  }

  path(file: string) {
    return join(this.folder, file);
  }

  has(file: string) {
    return existsSync(this.path(file));
  }

  read(file: string) {
    return readFileSync(this.path(file), 'utf8');
  }

  write(file: string, text: string) {
    mkdirSync(dirname(this.path(file)), { recursive: true });
    writeFileSync(this.path(file), text);
  }

  versionOf(name: string) {
    return JSON.parse(this.read(`node_modules/${name}/package.json`)).version;
  }

  start(command: string, ...args: string[]) {
    return start(command, args, { cwd: this.folder, env: environment(this.nodeFolder) });
  }

  /** Resolves to the output, or rejects with it if the command fails. */
  async run(command: string, ...args: string[]) {
    const { code, stdout, stderr } = await this.start(command, ...args).ended;
    if (code !== 0) throw new Error(`${command} ${args.join(' ')} exited with ${code}:\n${stdout}${stderr}`);
    return { stdout, stderr };
  }

  /** Runs a command that the project has installed. */
  npx(...args: string[]) {
    return this.run('npx', '--no', '--', ...args);
  }

  /** Runs a script that prints its findings as JSON. */
  async report(script: string, ...args: string[]) {
    return JSON.parse((await this.run('node', script, ...args)).stdout);
  }

  private get nodeFolder() {
    return join(dirname(tarball), `node-${this.stack.node}`);
  }

  /** Once for all projects. Of two test files that get here together, the first to finish provides it. */
  private async installNode() {
    if (existsSync(this.nodeFolder)) return;
    await this.add({ install: ['node'] });
    try {
      symlinkSync(this.path('node_modules/node/bin'), this.nodeFolder);
    } catch (error) {
      if (error.code !== 'EEXIST') throw error;
    }
  }
}

/** A development tool of the checkout, for use on a project that does not install it. */
export function tool(name: string) {
  return join(checkout, 'node_modules/.bin', name);
}

/** Nothing of the checkout may be found by accident. */
function environment(nodeFolder: string) {
  const path = process.env.PATH.split(delimiter).filter((folder) => !folder.startsWith(join(checkout, 'node_modules')));
  return {
    ...process.env,
    NO_COLOR: '1',
    FORCE_COLOR: undefined,
    NODE_ENV: undefined,
    NODE_PATH: undefined,
    JEST_WORKER_ID: undefined,
    PATH: [nodeFolder, ...path].join(delimiter),
    // As settings, these also reach the install that npm runs to build a git dependency.
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
    npm_config_fund: 'false',
    npm_config_update_notifier: 'false',
    npm_config_before: PUBLISHED_BEFORE,
  };
}
