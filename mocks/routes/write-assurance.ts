import { lowerKey } from '../../src/wire/keys.js';
import { ErrorType, notModelled, ServerError } from '../engine/errors.js';
import { findDefinition } from '../rql/index-definitions.js';
import { parseInteger } from './parameters.js';
import { waitUntil, type DatabaseContext, type Outcome } from './route.js';

/** Holds a committed batch's answer until something has caught up with it. */
type Assurance = (writtenIds: () => string[], next: () => Outcome) => Outcome;

/** Reads what a single-node batch asks to wait for. A wait that runs out never undoes the write. */
export function parseAssurances(context: DatabaseContext): Assurance {
  const [replicas, indexes] = [replicaAssurance(context), indexAssurance(context)];
  return (writtenIds, next) => replicas(writtenIds, () => indexes(writtenIds, next));
}

function replicaAssurance({ cluster, site, parameters }: DatabaseContext): Assurance {
  const timeoutMs = parameters.duration('waitForReplicasTimeout');
  if (timeoutMs === undefined) return (_, next) => next();
  const throws = parameters.boolean('throwOnTimeoutInWaitForReplicas') ?? true;
  const parseCount = (text: string): number | undefined =>
    text === 'majority' ? Math.floor(site.database.sites.size / 2) : parseInteger(text);
  const wanted = parameters.parsed('numberOfReplicasToWaitFor', "a number or 'majority'", parseCount) ?? 1;

  return (writtenIds, next) => {
    const keys = writtenIds();
    const links = cluster.links.filter(({ source }) => source === site.replica);
    const reached = (): number => links.filter((link) => !keys.some((key) => link.owes(lowerKey(key)))).length;
    return waitUntil(
      () => reached() >= wanted,
      timeoutMs,
      (timedOut) => {
        if (timedOut && throws) {
          throw timeout(`Could not verify that the write reached ${wanted} other nodes: it reached ${reached()}.`);
        }
        return next();
      },
    );
  };
}

function indexAssurance({ site, parameters }: DatabaseContext): Assurance {
  const timeoutMs = parameters.duration('waitForIndexesTimeout');
  if (timeoutMs === undefined) return (_, next) => next();
  // All indexes are held together, so waiting for a defined one is waiting for them all.
  const unknown = parameters.all('waitForSpecificIndex').find((name) => name && !findDefinition(site, name));
  if (unknown) throw notModelled(`waiting for the index '${unknown}', which is not defined (waitForSpecificIndex)`);
  const throws = parameters.boolean('waitForIndexThrow') ?? true;
  return (_, next) => {
    site.environment.journal.touch('read', 'index', site.database.name);
    return waitUntil(
      () => !site.indexing.isStale(),
      timeoutMs,
      (timedOut) => {
        if (timedOut && throws) throw timeout('Could not verify that the indexes caught up with the write.');
        return next();
      },
    );
  };
}

function timeout(problem: string): ServerError {
  const message = `${problem} The write is committed on this node, so do not repeat it.`;
  return new ServerError(ErrorType.RavenTimeout, message, { FailImmediately: true });
}
