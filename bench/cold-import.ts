import { execFileSync } from 'node:child_process';
import { figure, median, printTable } from './measure.js';

const SAMPLES = 15;

function timeInFreshProcess(load: string): number {
  const script = `(async () => { const start = performance.now(); ${load}; console.log(performance.now() - start); })()`;
  return Number(execFileSync(process.execPath, ['--no-warnings', '--eval', script], { encoding: 'utf8' }));
}

export function compareImports(): void {
  const rows = ['await import', 'require'].map((verb) => {
    const samples = Array.from({ length: SAMPLES }, () => ({
      official: timeInFreshProcess(`${verb}('ravendb')`),
      ours: timeInFreshProcess(`${verb}('ravenkit')`),
    }));
    const [official, ours] = [median(samples.map((one) => one.official)), median(samples.map((one) => one.ours))];
    return [`\`${verb.replace('await ', '')}\``, figure(official), figure(ours), figure(official / ours)];
  });
  printTable(['Cold load (ms)', 'Official', 'ravenkit', 'Official / ours'], rows);
}
