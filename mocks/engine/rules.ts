import { GUARD_PREFIX } from '../../src/wire/keys.js';
import { formatVector, historyOf, isAhead } from './change-vector.js';
import { isExpired, type Item } from './compare-exchange.js';
import type { Site } from './database.js';
import { liveDocument, type Version } from './document.js';
import type { Divergence } from './journal.js';

// Everything that differs between the two rule sets is in this file.

const WHAT_A_REAL_SERVER_DOES: Record<Divergence['case'], string> = {
  'unguarded-write':
    'was refused, because the document changed after it was loaded although its atomic guard did not. ' +
    "RavenDB's source compares only the guard, so a real server may accept this save and lose the other write. " +
    'Make every writer of the document cluster-wide',
  'removed-guard':
    "succeeded although its atomic guard had been removed. By RavenDB's source, a real server refuses to save " +
    'such a document after a load. Do not remove the guard of a document that still exists',
  'expired-guard':
    "replaced an expired atomic guard. By RavenDB's source, a real server keeps the old guard, sweeps it later and " +
    'then refuses to save the document. Load the id in the same session before storing it',
};

function isDocumented(site: Site): boolean {
  return site.environment.rules === 'documented';
}

function diverge(site: Site, kind: Divergence['case'], id: string): void {
  const message = `Saving '${id}' ${WHAT_A_REAL_SERVER_DOES[kind]}, or test with rules: 'server'.`;
  site.environment.journal.diverge({ case: kind, database: site.database.name, id, message });
}

function hidesRemovedGuard(site: Site, { id, vector }: Version): boolean {
  return isDocumented(site) && vector.includes(site.database.ids.transactions) && !site.items.get(GUARD_PREFIX + id);
}

/**
 * The vector that readers get and writers are compared with. Once a guard is gone, the documented rules leave its
 * `TRXN` entry out: sessions that loaded earlier still name the guard and fail, and later ones do not.
 */
export function visibleVector(site: Site, version: Version): string {
  return hidesRemovedGuard(site, version) ? formatVector(historyOf(version.vector)) : version.vector;
}

/** Changes whenever {@link visibleVector} may have changed for a document that nobody wrote. */
export function visibilityRevision(site: Site): number {
  return isDocumented(site) ? site.items.removals : 0;
}

/** Call before a write that passed its guard check by relying on the document's vector. */
export function noteSaveWithoutGuard(site: Site, id: string): void {
  const stored = isDocumented(site) ? liveDocument(site.replica.read(id)) : undefined;
  if (stored && hidesRemovedGuard(site, stored)) diverge(site, 'removed-guard', id);
}

/** Whether a guarded save must fail because its document changed in a way that the guard does not show. */
export function refusesUnguardedChange(site: Site, id: string, loadedVector: string): boolean {
  if (!isDocumented(site)) return false;
  const storedVector = liveDocument(site.replica.read(id))?.vector ?? '';
  if (storedVector === loadedVector) return false;
  const changed = isAhead(storedVector, loadedVector) || (storedVector === '' && historyOf(loadedVector).length > 0);
  if (changed) diverge(site, 'unguarded-write', id);
  return changed;
}

/** Whether a guarded put replaces an expired guard whose index it did not know. */
export function replacesExpiredGuard(site: Site, id: string, guard: Item | undefined): boolean {
  const replaces = isDocumented(site) && isExpired(guard, site.environment.clock.now());
  if (replaces) diverge(site, 'expired-guard', id);
  return replaces;
}
