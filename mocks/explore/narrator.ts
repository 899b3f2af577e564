import { GUARD_PREFIX, isGuardKey, lowerKey } from '../../src/wire/keys.js';
import { formatTimeSpan } from '../../src/wire/time-span.js';
import type { Version } from '../engine/document.js';
import type { ServerError } from '../engine/errors.js';
import type { Access } from '../engine/journal.js';
import type { Answer } from '../routes/route.js';
import { parseTarget } from '../routes/router.js';
import type { Visit } from '../server/dispatcher.js';
import { DATABASE } from './actor.js';
import { Excerpts, shorten } from './excerpts.js';
import type { DocumentChange, Step } from './schedule.js';

const MOST_PARTS = 4;

const FAULT_NOTES: Record<string, string> = {
  'lost-response': ' [FAULT: the response was lost]',
  'stale-index': ' [FAULT: the index was stale]',
};

interface Listing {
  Results?: ({ '@metadata'?: { '@id'?: string; '@last-modified'?: string } } | null)[];
  TotalResults?: number;
}

/** Puts steps into words. Call `tell` for each step in order, since it remembers who has seen which version. */
export class Narrator {
  /** For each id, the requests that wrote its versions, in the order in which they first appear. */
  private readonly versions = new Map<string, (number | null)[]>();
  private readonly known = new Set<string>();
  /** The last write of each id, on whichever node. */
  private readonly latest = new Map<string, { node: string; version: Version }>();

  private readonly excerpts: Excerpts;

  constructor(private readonly steps: readonly Step[]) {
    this.excerpts = new Excerpts(steps);
  }

  tell(step: Step): string {
    const { move, visit, changes, elapsedMs } = step;
    if (move.kind === 'deliver') return list(changes.map((change) => this.delivery(change)));
    if (move.kind === 'wait') {
      const expired = new Set(changes.map(({ database, current }) => `${nameOf(database, current.id)} expired`));
      return list([`${formatTimeSpan(elapsedMs)} passed`, ...expired]) + (move.fault ? ' [FAULT: a long pause]' : '');
    }
    if (visit) return this.request(step, visit) + (FAULT_NOTES[move.fault ?? ''] ?? '');
    const attempt = `sent ${move.line?.replace(/ \/databases\/[^/]*/, ' ').replace(/[?&].*/, '')}`;
    if (move.fault === 'lost-request') return `${attempt} [FAULT: the request was lost]`;
    return move.fault ? `${attempt} [FAULT: node ${move.node} went down]` : `${attempt}, but the node was down`;
  }

  private request(step: Step, visit: Visit): string {
    const { request, answer } = visit;
    const { path } = parseTarget(request.target);
    const writes = this.writes(step, visit);
    if (writes.length > 0) return list(writes) + (answer?.error ? `, then ${this.refusal(answer.error)}` : '');
    if (!answer) return `sent ${request.method} ${path}, which was left waiting`;
    if (answer.error) return this.refusal(answer.error);
    if (path === '/queries' && request.method === 'DELETE') return `deleted nothing by ${queryOf(visit)}`;
    if (path === '/queries') return `queried ${queryOf(visit)}, and ${this.listing(step, visit, answer)}`;
    if (path === '/cmpxchg') return this.itemReads(visit, answer);
    if (path === '/docs' && visit.accesses.some(({ resource, prefix }) => resource === 'document' && prefix)) {
      return `listed documents, and ${this.listing(step, visit, answer)}`;
    }
    const isRead = path === '/multi_get' || (path === '/docs' && ['GET', 'HEAD', 'POST'].includes(request.method));
    if (isRead)
      return `read ${list([...step.seen].map(([key, version]) => this.read(step, databaseOf(visit), key, version)))}`;
    if (this.isRepeat(visit)) return 'sent the same save again, and got the first answer';
    return `sent ${request.method} ${path}${request.method === 'GET' ? '' : ', which wrote nothing new'}`;
  }

  private isRepeat({ number, request: { target } }: Visit): boolean {
    const isEarlier = ({ visit }: Step): boolean => !!visit && visit.number < number && visit.request.target === target;
    return target.includes('raft-request-id=') && this.steps.some(isEarlier);
  }

  private read({ move }: Step, database: string, id: string, version: Version | undefined): string {
    const name = nameOf(database, version?.id ?? id);
    if (version?.kind !== 'document') return `${name}, which was missing`;
    this.known.add(`${move.actor} ${lowerKey(name)} ${version.lastModified}`);
    return `${name} ${this.label(name, version)} ${this.excerpts.of(version)}`;
  }

  private writes({ move, changes }: Step, visit: Visit): string[] {
    const documents = changes
      .filter(({ node, current }) => node === move.node && current.writtenBy === visit.number)
      .map((change) => this.write(move.actor ?? '', change, visit));
    const items = visit.accesses
      .filter(({ action, resource, key }) => action !== 'read' && resource === 'compareExchange' && !isGuardKey(key))
      .map(({ action, key }) => `${action === 'write' ? 'put' : 'deleted'} item ${key}`);
    return [...documents, ...items];
  }

  private write(actor: string, { database, node, previous, current }: DocumentChange, visit: Visit): string {
    const name = nameOf(database, current.id);
    const key = lowerKey(name);
    if (key.startsWith('raven/hilo/')) return `updated the id range ${name}`;
    const replaced =
      previous?.kind === 'document' ? `${this.author(previous.writtenBy)}'s ${this.label(name, previous)}` : null;
    const isPatch = visit.request.method === 'PATCH' || visit.request.body.includes('"Type":"PATCH"');
    const isBlind = replaced && !isPatch && !this.known.has(`${actor} ${key} ${previous?.lastModified}`);
    this.known.add(`${actor} ${key} ${current.lastModified}`);
    const verb = !replaced ? 'created' : isPatch ? 'patched' : 'wrote';
    const what =
      current.kind === 'document'
        ? `${verb} ${name} ${this.label(name, current)} ${this.excerpts.of(current)}`
        : `deleted ${name}`;
    const mode = current.vector.startsWith('RAFT') && current.flags ? ' cluster-wide' : '';
    const rival = this.latest.get(key);
    this.latest.set(key, { node, version: current });
    if (rival && rival.node !== node && rival.version.writtenBy !== previous?.writtenBy && !isBlind) {
      return `${what}${mode}, before ${this.author(rival.version.writtenBy)}'s write on ${rival.node} had replicated`;
    }
    return `${what}${mode}${isBlind ? `, overwriting ${replaced} unseen` : ''}`;
  }

  private delivery({ database, previous, current }: DocumentChange): string {
    const name = nameOf(database, current.id);
    const what = current.kind === 'document' ? `${name} ${this.label(name, current)}` : `the deletion of ${name}`;
    if (current.kind === 'conflict') return `replicated ${name}, which is now in conflict`;
    if (!previous || current.flags !== 'Resolved') return `replicated ${what}`;
    return `replicated ${name}, and ${this.author(current.writtenBy)}'s write won the conflict`;
  }

  private itemReads({ request, accesses }: Visit, { body }: Answer): string {
    const reads = accesses.filter(({ resource }) => resource === 'compareExchange');
    const found = reads.map(({ key, prefix, version }) =>
      prefix
        ? `items ${key}*`
        : `item ${key}, which ${version ? `${this.itemAuthor(key, version)} had put` : 'was missing'}`,
    );
    if (request.method === 'GET') return `read ${list(found)}`;
    if (found.length === 0) return `repeated a compare-exchange, and got the first answer: ${shorten(body)}`;
    return `failed to ${request.method.toLowerCase()} ${list(found)}`;
  }

  private listing({ move }: Step, visit: Visit, { status, body }: Answer): string {
    if (status === 304) return 'found the same as before';
    if (status !== 200) return `got ${status}`;
    const { Results: results = [], TotalResults: total = 0 } = JSON.parse(body) as Listing;
    const ids = results.flatMap((result) => {
      const { '@id': id, '@last-modified': time } = result?.['@metadata'] ?? {};
      if (id !== undefined) this.known.add(`${move.actor} ${lowerKey(nameOf(databaseOf(visit), id))} ${time}`);
      return id ?? [];
    });
    return ids.length > 0 ? `found ${list(ids, ', ')}` : `found ${Math.max(results.length, total) || 'nothing'}`;
  }

  private refusal({ type, clashes }: ServerError): string {
    const causes = clashes.map(({ key, changedBy }) => {
      const what = isGuardKey(key) ? `the guard of ${key.slice(GUARD_PREFIX.length)}` : key;
      return changedBy === null ? `${what} did not match` : `${this.author(changedBy)} had written ${what}`;
    });
    return `was refused with ${type.replace(/.*\./, '')}${causes.length > 0 ? `: ${list(causes)}` : ''}`;
  }

  private author(request: number | null): string {
    return this.steps.find(({ visit }) => visit?.number === request)?.move.actor ?? 'setup';
  }

  private itemAuthor(key: string, index: string): string {
    const isPut = (access: Access): boolean =>
      access.action === 'write' &&
      access.resource === 'compareExchange' &&
      access.key === key &&
      access.version === index;
    return this.steps.find(({ visit }) => visit?.accesses.some(isPut))?.move.actor ?? 'setup';
  }

  private label(name: string, { writtenBy }: Version): string {
    const writers = this.versions.get(lowerKey(name)) ?? [];
    this.versions.set(lowerKey(name), writers);
    return `v${writers.indexOf(writtenBy) + 1 || writers.push(writtenBy)}`;
  }
}

function queryOf({ request }: Visit): string {
  const [, query = '""'] = /"Query":\s*("(?:[^"\\]|\\.)*")/.exec(request.body) ?? [];
  return shorten(query);
}

/** Tells one id in two databases apart. */
function nameOf(database: string, id: string): string {
  return lowerKey(database) === DATABASE ? id : `${id} in ${database}`;
}

function databaseOf({ request }: Visit): string {
  return parseTarget(request.target).database ?? DATABASE;
}

function list(parts: readonly string[], separator = '; '): string {
  const more = parts.length > MOST_PARTS ? [`${parts.length - MOST_PARTS} more`] : [];
  return [...parts.slice(0, MOST_PARTS), ...more].join(separator);
}
