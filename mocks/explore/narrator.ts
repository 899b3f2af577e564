import { GUARD_PREFIX, isGuardKey, lowerKey } from '../../src/wire/keys.js';
import { formatTimeSpan } from '../../src/wire/time-span.js';
import type { Version } from '../engine/document.js';
import type { ServerError } from '../engine/errors.js';
import type { Answer } from '../routes/route.js';
import { parseTarget } from '../routes/router.js';
import type { Visit } from '../server/dispatcher.js';
import type { DocumentChange, Step } from './schedule.js';

const LONGEST_CONTENT = 60;
const MOST_PARTS = 4;

const FAULT_NOTES: Record<string, string> = {
  'lost-response': ' [FAULT: the response was lost]',
  'stale-index': ' [FAULT: the index was stale]',
};

interface Listing {
  Results?: ({ '@metadata'?: { '@id'?: string } } | null)[];
  TotalResults?: number;
}

/** Puts steps into words. Call `tell` for each step in order, since it remembers who has seen which version. */
export class Narrator {
  /** For each id, the requests that wrote its versions, in the order in which they first appear. */
  private readonly versions = new Map<string, (number | null)[]>();
  private readonly known = new Set<string>();
  /** The last write of each id, on whichever node. */
  private readonly latest = new Map<string, { node: string; version: Version }>();

  constructor(private readonly steps: readonly Step[]) {}

  tell(step: Step): string {
    const { move, visit, changes, elapsedMs } = step;
    if (move.kind === 'deliver') return list(changes.map((change) => this.delivery(change)));
    if (move.kind === 'wait') {
      const expired = new Set(changes.map(({ current }) => `${current.id} expired`));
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
    if (path === '/queries') return `queried ${queryOf(visit)}, and ${this.listing(answer)}`;
    if (path === '/cmpxchg') return this.itemReads(visit, answer);
    if (path === '/docs' && visit.accesses.some(({ resource, prefix }) => resource === 'document' && prefix)) {
      return `listed documents, and ${this.listing(answer)}`;
    }
    const isRead = path === '/multi_get' || (path === '/docs' && ['GET', 'HEAD', 'POST'].includes(request.method));
    if (isRead) return `read ${list([...step.seen].map(([key, version]) => this.read(step, key, version)))}`;
    return `sent ${request.method} ${path}${request.method === 'GET' ? '' : ', which wrote nothing new'}`;
  }

  private read({ move }: Step, key: string, version: Version | undefined): string {
    if (version?.kind !== 'document') return `${key}, which was missing`;
    this.known.add(`${move.actor} ${key} ${version.writtenBy}`);
    return `${version.id} ${this.label(version)} ${shorten(version.body.content)}`;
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

  private write(actor: string, { node, previous, current }: DocumentChange, visit: Visit): string {
    const key = lowerKey(current.id);
    if (key.startsWith('raven/hilo/')) return `updated the id range ${current.id}`;
    const replaced =
      previous?.kind === 'document' ? `${this.author(previous.writtenBy)}'s ${this.label(previous)}` : null;
    const isPatch = visit.request.method === 'PATCH' || visit.request.body.includes('"Type":"PATCH"');
    const isBlind = replaced && !isPatch && !this.known.has(`${actor} ${key} ${previous?.writtenBy}`);
    this.known.add(`${actor} ${key} ${current.writtenBy}`);
    const verb = !replaced ? 'created' : isPatch ? 'patched' : 'wrote';
    const what =
      current.kind === 'document'
        ? `${verb} ${current.id} ${this.label(current)} ${shorten(current.body.content)}`
        : `deleted ${current.id}`;
    const mode = current.vector.startsWith('RAFT') && current.flags ? ' cluster-wide' : '';
    const rival = this.latest.get(key);
    this.latest.set(key, { node, version: current });
    if (rival && rival.node !== node && rival.version.writtenBy !== previous?.writtenBy && !isBlind) {
      return `${what}${mode}, before ${this.author(rival.version.writtenBy)}'s write on ${rival.node} had replicated`;
    }
    return `${what}${mode}${isBlind ? `, overwriting ${replaced} unseen` : ''}`;
  }

  private delivery({ previous, current }: DocumentChange): string {
    const what = current.kind === 'document' ? `${current.id} ${this.label(current)}` : `the deletion of ${current.id}`;
    if (current.kind === 'conflict') return `replicated ${current.id}, which is now in conflict`;
    if (!previous || current.flags !== 'Resolved') return `replicated ${what}`;
    return `replicated ${current.id}, and ${this.author(current.writtenBy)}'s write won the conflict`;
  }

  private itemReads({ request, accesses }: Visit, { body }: Answer): string {
    const reads = accesses.filter(({ resource }) => resource === 'compareExchange');
    const found = reads.map(({ key, prefix, version }) =>
      prefix ? `items ${key}*` : `item ${key}, which was ${version ? `at index ${version}` : 'missing'}`,
    );
    if (request.method === 'GET') return `read ${list(found)}`;
    if (found.length === 0) return `repeated a compare-exchange, and got the first answer: ${shorten(body)}`;
    return `failed to ${request.method.toLowerCase()} ${list(found)}`;
  }

  private listing({ status, body }: Answer): string {
    if (status !== 200) return `got ${status}`;
    const { Results: results = [], TotalResults: total = 0 } = JSON.parse(body) as Listing;
    const ids = results.flatMap((result) => result?.['@metadata']?.['@id'] ?? []);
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

  private label({ id, writtenBy }: Version): string {
    const writers = this.versions.get(lowerKey(id)) ?? [];
    this.versions.set(lowerKey(id), writers);
    return `v${writers.indexOf(writtenBy) + 1 || writers.push(writtenBy)}`;
  }
}

function queryOf({ request }: Visit): string {
  const [, query = '""'] = /"Query":\s*("(?:[^"\\]|\\.)*")/.exec(request.body) ?? [];
  return shorten(query);
}

function shorten(text: string): string {
  return text.length > LONGEST_CONTENT ? `${text.slice(0, LONGEST_CONTENT)}...` : text;
}

function list(parts: readonly string[], separator = '; '): string {
  const more = parts.length > MOST_PARTS ? [`${parts.length - MOST_PARTS} more`] : [];
  return [...parts.slice(0, MOST_PARTS), ...more].join(separator);
}
