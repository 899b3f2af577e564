import { spawn, type SpawnOptions } from 'node:child_process';
import { resolve } from 'node:path';

const running = new Set<(signal: NodeJS.Signals) => void>();

afterAll(() => running.forEach((kill) => kill('SIGKILL')));

/** Starts a program in a process group of its own, as a terminal does. */
export function start(command: string, args: string[], options: SpawnOptions = {}) {
  const child = spawn(command, args, { ...options, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));

  const kill = (signal: NodeJS.Signals) => void process.kill(-child.pid, signal);
  child.on('spawn', () => running.add(kill));
  const ended = new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve, reject) => {
    child.on('error', reject).on('close', (code) => {
      running.delete(kill);
      resolve({ code, ...output });
    });
  });

  /** Resolves once the standard output matches, and rejects if the program ends first. */
  const printed = (pattern: RegExp) =>
    new Promise<RegExpExecArray>((resolve, reject) => {
      const check = () => {
        const match = pattern.exec(output.stdout);
        if (match) resolve(match);
      };
      child.stdout.on('data', check);
      check();
      ended.then(({ stdout, stderr }) => reject(new Error(`Ended before ${pattern}:\n${stdout}${stderr}`)), reject);
    });

  const stop = (signal: NodeJS.Signals = 'SIGINT') => {
    kill(signal);
    return ended;
  };

  return { pid: child.pid, ended, printed, stop };
}

export async function serverUrlOf(program: ReturnType<typeof start>) {
  const [, url] = await program.printed(/^Server available on: (\S+)\n/m);
  return url;
}

export const ROOT = resolve(__dirname, '../..');
export const NODE_ARGUMENTS = ['--import', 'tsx', 'mocks/cli/main.ts'];

/** Runs the command from its source. `more` is for arguments that may hold spaces. */
export function ravenkit(commandLine: string, ...more: string[]) {
  const args = [...commandLine.split(' ').filter(Boolean), ...more];
  return start(process.execPath, [...NODE_ARGUMENTS, ...args], { cwd: ROOT });
}

export async function serve(flags = '', ...more: string[]) {
  const program = ravenkit(`serve --port 0 --database shop ${flags}`, ...more);
  return { ...program, url: await serverUrlOf(program) };
}
