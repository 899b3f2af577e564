import { isGuardKey } from '../../../src/wire/keys.js';
import type { ClashDetail, RequestDetail, Subject, Touch } from '../replies.js';
import { h, type Child } from './dom.js';
import { bodyBlock } from './json.js';
import {
  badge,
  code,
  emptyState,
  facts,
  heading,
  link,
  quiet,
  requestLink,
  section,
  timestamp,
  type View,
} from './parts.js';

const ACTIONS: [Touch['action'], string][] = [
  ['write', 'Wrote'],
  ['delete', 'Deleted'],
  ['read', 'Read'],
];

export const requestsView: View<'requests'> = {
  name: 'requests',
  noun: 'requests',
  searchHint: 'Search URLs, bodies and errors',
  columns: [
    ['No.', 'short'],
    ['Time (UTC)', 'time optional'],
    ['Node', 'tiny optional'],
    ['Status', 'short'],
    ['Request', 'rest'],
    ['Outcome', 'rest'],
  ],
  cells: ({ key, time, node, status, method, path, summary }) => [
    `#${key}`,
    quiet(timestamp(time).slice(11, -1)),
    node,
    statusBadge(status),
    code(`${method} ${path}`),
    status === 409 ? summary : quiet(summary),
  ],
  empty: ({ group }) =>
    group
      ? emptyState('None among the recent requests', link({ group: '' }, 'Show all requests'))
      : emptyState(
          'No requests yet',
          'Point a client at ',
          code(location.origin),
          '. The last 1,000 requests are kept.',
        ),
  detail(request, { key }) {
    if (!request) {
      return [
        heading('Request', `#${key}`),
        h('p', {}, 'It is not in the log, which keeps the last 1,000 answered requests.'),
      ];
    }
    const { method, path, status, time, node, url, error, clashes, body, headers } = request;
    const headerFacts = facts(...headers.map(([name, value]): [string, Child] => [name, code(value)]));
    return [
      heading(`Request #${key}`, statusBadge(status), ` ${method} ${path.replace(/\?.*/s, '')}`),
      clashes.length > 0 &&
        section(
          'Why it was refused',
          clashes.map((clash) => clashCard(clash, request)),
        ),
      error && section('Error', h('p', { class: 'message' }, error.message), h('p', {}, quiet(code(error.type)))),
      section(
        'Request',
        facts(['URL', code(url)], ['Answered', `${timestamp(time)} by node ${node}`], ...touchFacts(request)),
      ),
      body !== '' && section('Body', body === null ? quiet('It was too long to keep.') : bodyBlock(body)),
      h('details', {}, h('summary', {}, 'Headers'), headerFacts),
    ];
  },
};

function statusBadge(status: number): HTMLElement {
  return badge(String(status), status < 300 ? 'good' : status === 304 || status === 404 ? 'plain' : 'bad');
}

function subjectLink({ kind, key }: Subject, { database, node }: RequestDetail): HTMLElement {
  const where = { database: database ?? '', node, key };
  if (kind === 'document') return link({ ...where, view: 'documents' }, code(key));
  return link({ ...where, view: 'items', group: isGuardKey(key) ? 'guards' : '' }, code(key));
}

function clashCard(clash: ClashDetail, request: RequestDetail): HTMLElement {
  const { kind, key, expected, found, changedBy, change } = clash;
  const noun = kind === 'document' ? 'document' : isGuardKey(key) ? 'guard' : 'item';
  const version = (value: string | null): Child =>
    value === null ? `no ${noun}` : code(kind === 'item' ? `index ${value}` : value);
  const culprit = change
    ? [
        requestLink(changedBy),
        ' ',
        quiet(`${change.method} ${change.path.replace(/\?.*/s, '')} on node ${change.node}, ${change.summary}`),
      ]
    : changedBy === null
      ? quiet('no request: it never existed, or was loaded as test data or swept')
      : `request #${changedBy}, which is no longer in the log`;
  return h(
    'div',
    { class: 'clash' },
    facts(
      [noun.charAt(0).toUpperCase() + noun.slice(1), subjectLink(clash, request)],
      ['Expected', version(expected)],
      ['Found', version(found)],
      ['Changed by', culprit],
    ),
  );
}

function touchFacts(request: RequestDetail): [string, Child][] {
  return ACTIONS.map(([action, title]) => {
    const touches = request.touches.filter((touch) => touch.action === action);
    const entries = touches.map(({ label, subject }) => h('li', {}, subject ? subjectLink(subject, request) : label));
    return [title, entries.length > 0 && h('ul', {}, entries)];
  });
}
