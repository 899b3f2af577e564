import type { Child } from './dom.js';
import { jsonBlock } from './json.js';
import {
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
  timestamp,
  type View,
} from './parts.js';

export const itemsView: View<'items'> = {
  name: 'items',
  noun: 'items',
  searchHint: 'Search keys and values',
  columns: [
    ['Key', 'key wide'],
    ['Index', 'short'],
    ['Value', 'rest optional'],
    ['State', 'state'],
  ],
  cells: ({ key, index, preview, marks }) => [key, String(index), quiet(code(preview)), markBadges(marks)],
  empty({ group }) {
    if (group === 'guards')
      return emptyState('No atomic guards', 'A cluster-wide session makes one for each document that it saves.');
    if (group) return emptyState('None at the moment', 'Items show here when they get into this state.');
    return emptyState(
      'No items of your own',
      'Locks and unique values that your code puts show here. The server keeps its ',
      link({ group: 'guards' }, 'atomic guards'),
      ' apart.',
    );
  },
  detail(item) {
    const kind = item.guards === null ? 'Compare-exchange item' : 'Atomic guard';
    const guarded: Child = item.guards !== null && link({ view: 'documents', key: item.guards }, code(item.guards));
    if (!('index' in item)) {
      return [
        heading(`No such ${kind.toLowerCase()} now`, item.key),
        facts(['Document', guarded], ['Deleted by', requestLink(item.deletedBy)]),
      ];
    }
    return [
      heading(kind, item.key),
      markNotes(item.marks),
      facts(
        ['Document', guarded],
        ['Index', String(item.index)],
        ['Written by', requestLink(item.writtenBy)],
        ['Expires', item.expiresAt === null ? quiet('never') : timestamp(item.expiresAt)],
      ),
      section('Value', jsonBlock(item.json)),
    ];
  },
};
