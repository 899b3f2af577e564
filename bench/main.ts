import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { compareClients } from './clients.js';
import { compareImports } from './cold-import.js';
import { measureGrowth } from './growth.js';
import { measureMemory } from './memory.js';
import { measureRaceFinder } from './race-finder.js';
import { measureServer } from './server.js';

const SECTIONS = new Map<string, () => unknown>([
  ['clients', compareClients],
  ['import', compareImports],
  ['server', measureServer],
  ['growth', measureGrowth],
  ['memory', measureMemory],
  ['races', measureRaceFinder],
]);

const [, script = '', name] = process.argv;
if (name === undefined) {
  console.log(`Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0]?.model}\n`);
  // Each gets a process of its own, so that none inherits another's heap or compiled code.
  for (const section of SECTIONS.keys()) {
    execFileSync(process.execPath, [...process.execArgv, script, section], { stdio: 'inherit' });
  }
} else {
  const section = SECTIONS.get(name);
  if (!section) throw new Error(`There is no section '${name}'. Choose from: ${[...SECTIONS.keys()].join(', ')}.`);
  await section();
}
