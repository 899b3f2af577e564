import { lowerKey } from '../../src/wire/keys.js';
import type { Site } from './database.js';
import { notModelled } from './errors.js';

/** A larger counter would be rounded, and so give out one id twice. */
export function exactCounter(value: number): number {
  if (Number.isSafeInteger(value)) return value;
  throw notModelled(`id counters above ${Number.MAX_SAFE_INTEGER}`);
}

function counterKey({ environment, database }: Site, name: string): string {
  const key = lowerKey(name.endsWith('|') ? name : `${name}|`);
  environment.journal.touch('write', 'identity', database.name, key);
  return key;
}

/** Advances the cluster-wide counter behind ids such as `users|`. */
export function nextIdentity(site: Site, name: string): number {
  const key = counterKey(site, name);
  const value = exactCounter((site.database.identities.get(key) ?? 0) + 1);
  site.database.identities.set(key, value);
  return value;
}

/** Sets the counter, lowering it only if forced, and gives its new value. */
export function seedIdentity(site: Site, name: string, seed: number, force: boolean): number {
  const key = counterKey(site, name);
  const value = exactCounter(force ? seed : Math.max(seed, site.database.identities.get(key) ?? 0));
  site.database.identities.set(key, value);
  return value;
}

export function isIdentityRequest(id: string): boolean {
  return id.endsWith('|');
}

/** Turns `users|` into `users/1`. */
export function nextIdentityId(site: Site, id: string): string {
  return `${id.slice(0, -1)}/${nextIdentity(site, id)}`;
}
