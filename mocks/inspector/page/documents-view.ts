import type { DocumentDetail, ExplainedEntry } from '../replies.js';
import { h, type Child } from './dom.js';
import { jsonBlock } from './json.js';
import {
  badge,
  code,
  emptyState,
  facts,
  heading,
  link,
  markBadges,
  markNotes,
  quiet,
  requestLink,
  section,
  type View,
} from './parts.js';

const TITLES: Record<DocumentDetail['state'], string> = {
  document: 'Document',
  tombstone: 'Deleted document',
  conflict: 'Document in conflict',
  missing: 'No such document on this node',
};

export const documentsView: View<'documents'> = {
  name: 'documents',
  noun: 'documents',
  searchHint: 'Search ids and content',
  columns: [
    ['Id', 'key'],
    ['Collection', 'medium optional'],
    ['Content', 'rest'],
    ['State', 'state'],
  ],
  cells: ({ key, collection, preview, guarded, marks }) => [
    key,
    collection,
    quiet(code(preview)),
    marks.length > 0 ? markBadges(marks) : guarded && badge('guarded', 'plain'),
  ],
  empty: ({ group }) =>
    group
      ? emptyState('No documents in this group', link({ group: '' }, 'Show all documents'))
      : emptyState('No documents yet', 'Point a client at ', code(location.origin), '. What it saves shows here.'),
  detail: ({ id, state, collection, json, lastModified, writtenBy, vector, guard, marks, elsewhere }) => [
    heading(TITLES[state], id),
    markNotes(marks),
    facts(
      ['Collection', collection !== null && link({ group: `in:${collection}`, search: '', cursor: '' }, collection)],
      [state === 'tombstone' ? 'Deleted' : 'Modified', lastModified],
      ['By', requestLink(writtenBy)],
      ['Atomic guard', guardLink(guard)],
      ...elsewhere.map(({ node, comparison }): [string, Child] => [`Node ${node}`, link({ node }, comparison)]),
    ),
    vector.length > 0 && section('Change vector', h('dl', { class: 'vector' }, vector.map(explained))),
    json && section('Content', jsonBlock(json)),
  ],
};

function guardLink(guard: DocumentDetail['guard']): Child {
  if (!guard) return quiet('none');
  return [link({ view: 'items', group: 'guards', key: guard.key }, code(guard.key)), ` at index ${guard.index}`];
}

function explained({ name, id, meaning }: ExplainedEntry): Child {
  return h('div', { 'data-key': id }, h('dt', {}, h('strong', {}, name), quiet(`-${id}`)), h('dd', {}, meaning));
}
