import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Project } from './project.js';
import { checkout } from './versions.js';

const page = readFileSync(join(checkout, 'docs/testing.md'), 'utf8');

/**
 * Does what a section of docs/testing.md says: installs the packages of its `npm install` lines, and saves each code
 * block whose first line names a file.
 */
export async function followManual(project: Project, heading: string) {
  const section = page.split(/^#+ /m).find((text) => text.startsWith(`${heading}\n`));
  if (!section) throw new Error(`docs/testing.md has no section "${heading}".`);
  const files = [...section.matchAll(/^```[jt]s\n(\/\/ ([\w./-]+)\n.*?)^```$/gms)];
  if (files.length === 0) throw new Error(`"${heading}" in docs/testing.md names no file.`);
  // The one change that the page asks for with msw 3.
  const option = project.stack.msw.startsWith('2.') ? 'onUnhandledRequest' : 'onUnhandledFrame';
  for (const [, text, name] of files) project.write(name, text.replace('onUnhandledRequest', option));
  const names = [...section.matchAll(/^npm install --save-dev (.+)$/gm)].flatMap(([, line]) => line.split(' '));
  await project.add({ install: names.filter((name) => name !== 'ravenkit') });
}
