import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

export const checkout = resolve(__dirname, '../../..');
export const manifest = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
export const lockfile = JSON.parse(readFileSync(join(checkout, 'package-lock.json'), 'utf8'));

/** What no version here or in the lockfile decides is installed as of this day. Move it on when you raise one. */
export const PUBLISHED_BEFORE = '2026-12-20';

/** The oldest Node that the package supports and a current one, each with the newest tools that run on it. */
export const STACKS = [
  { node: '20.19.0', msw: lockfile.packages['node_modules/msw'].version, vitest: '4.1.12' },
  { node: '24.21.0', msw: '3.0.11', vitest: '5.1.2' },
];

export type Stack = (typeof STACKS)[number];

const OTHERS = { 'jest-fixed-jsdom': '0.0.11' };

/** Adds the exact version to a bare package name. */
export function pinned(name: string, stack: Stack) {
  if (name.includes('@', 1)) return name;
  const version = stack[name] ?? OTHERS[name] ?? lockfile.packages[`node_modules/${name}`]?.version;
  if (!version) throw new Error(`${name} has no pinned version. Give it one in ${__filename}.`);
  return `${name}@${version}`;
}
