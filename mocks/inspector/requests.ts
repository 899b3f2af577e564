import { isGuardKey } from '../../src/wire/keys.js';
import { ErrorType, type Clash } from '../engine/errors.js';
import { percentDecode } from '../routes/parameters.js';
import type { LoggedAccess, LoggedRequest } from '../server/request-log.js';
import { pageOf, preview, searchFor, type Listing, type ListQuery } from './listing.js';
import type { ClashDetail, Group, Page, RequestDetail, RequestRow, Subject, Touch } from './replies.js';

/** A browser sends these to every port of a host, so they may be another application's. */
const SECRET_HEADERS = ['authorization', 'cookie', 'proxy-authorization'];

const GROUPS = new Map<string, { label: string; notable?: boolean; has: (request: LoggedRequest) => boolean }>([
  ['', { label: 'All requests', has: () => true }],
  ['writes', { label: 'Writes', has: ({ writes }) => writes.length > 0 }],
  ['conflicts', { label: 'Conflicts (409)', notable: true, has: ({ status }) => status === 409 }],
  ['errors', { label: 'Other errors', notable: true, has: ({ status, error }) => error !== null && status !== 409 }],
]);

export function requestGroups(requests: readonly LoggedRequest[]): Group[] {
  return [...GROUPS].map(([id, { label, notable, has }]) => ({
    id,
    label,
    notable,
    count: requests.filter(has).length,
  }));
}

/** Newest first. */
export function listRequests(requests: readonly LoggedRequest[], query: ListQuery): Page<RequestRow> {
  const group = GROUPS.get(query.group);
  const matches = searchFor(query.search);
  const sorted = [...requests].sort((a, b) => b.number - a.number);
  const listing: Listing<LoggedRequest> = {
    entries: (after) => sorted.filter(({ number }) => after === undefined || number < Number(after)),
    accepts: (request) => {
      const { number, method, url, status, body, error } = request;
      const line = `#${number} ${status} ${method} ${percentDecode(url)}`;
      return (group?.has(request) ?? true) && matches(line, body ?? '', error?.message ?? '', summaryOf(request));
    },
    keyOf: ({ number }) => String(number),
    compare: (left, right) => Number(right) - Number(left),
  };
  return pageOf(listing, query.cursor, toRow);
}

export function describeRequest(log: readonly LoggedRequest[], key: string): RequestDetail | null {
  const request = log.find(({ number }) => String(number) === key);
  if (!request) return null;
  const { database, url, headers, body, error, reads, writes } = request;
  return {
    ...toRow(request),
    database,
    url,
    body,
    headers: Object.entries(headers).map(([name, value]) => [
      name,
      SECRET_HEADERS.includes(name) ? '(hidden)' : String(value),
    ]),
    error: error && { type: error.type, message: error.message },
    clashes: error?.clashes.map((clash) => describeClash(log, error.type, clash)) ?? [],
    touches: touchesOf([...writes, ...reads]),
  };
}

function describeClash(log: readonly LoggedRequest[], errorType: string, clash: Clash): ClashDetail {
  const comparedIndexes = /^\d+$/.test(clash.found ?? clash.expected ?? '');
  const isItem = comparedIndexes && (isGuardKey(clash.key) || errorType === ErrorType.ClusterTransactionConcurrency);
  const change = log.find(({ number }) => number === clash.changedBy);
  return { ...clash, kind: isItem ? 'item' : 'document', change: change ? toRow(change) : null };
}

function toRow(request: LoggedRequest): RequestRow {
  const { number, time, node, method, url, status } = request;
  const path = preview(percentDecode(url.replace(/^\/databases\/[^/]+(?=\/)/i, '')));
  return { key: String(number), time, node, method, path, status, summary: preview(summaryOf(request)) };
}

function summaryOf({ error, reads, writes }: LoggedRequest): string {
  if (error?.clashes.length) return `conflict on ${error.clashes.map(({ key }) => key).join(', ')}`;
  if (error) return error.type.slice(error.type.lastIndexOf('.') + 1);
  const touches = touchesOf(writes.length > 0 ? writes : reads);
  const withoutGuards = touches.filter(({ subject }) => !(subject?.kind === 'item' && isGuardKey(subject.key)));
  const shown = withoutGuards.length > 0 ? withoutGuards : touches;
  const phrase = (verb: string, action: Touch['action']): string[] => {
    const labels = shown.filter((touch) => touch.action === action).map(({ label }) => label);
    return labels.length > 0 ? [`${verb} ${labels.join(', ')}`] : [];
  };
  return [...phrase('wrote', 'write'), ...phrase('deleted', 'delete'), ...phrase('read', 'read')].join('; ');
}

/** Each once, although a cluster-wide write is recorded for every node. */
function touchesOf(accesses: readonly LoggedAccess[]): Touch[] {
  const touches = new Map<string, Touch>();
  for (const { action, resource, key, prefix, collection } of accesses) {
    const kind: Subject['kind'] = resource === 'document' ? 'document' : 'item';
    const range = `${kind}s${collection ? ` in ${collection}` : ''}${key && ` starting with ${key}`}`;
    const label = prefix ? range : key;
    touches.set(`${action} ${resource} ${label}`, { action, label, subject: prefix ? null : { kind, key } });
  }
  return [...touches.values()];
}
