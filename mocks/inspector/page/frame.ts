import { lowerKey } from '../../../src/wire/keys.js';
import type { Group, Overview } from '../replies.js';
import { byId, h, update, type Child } from './dom.js';
import { badge, code, count, emptyState, link } from './parts.js';
import { hrefTo, VIEWS, type Place, type ViewName } from './place.js';

const TITLES: Record<ViewName, string> = { documents: 'Documents', items: 'Compare-exchange', requests: 'Requests' };

export function drawHeader({ counts, databases, database, nodes, node }: Overview, place: Place): void {
  document.title = [TITLES[place.view], database, 'ravenkit inspector'].filter(Boolean).join(' · ');
  const conflicts = badge(`${count(counts.conflicts)} × 409`, 'bad');
  const tabs = VIEWS.map((view) =>
    h(
      'a',
      { href: hrefTo({ view }), 'aria-current': view === place.view && 'page' },
      TITLES[view],
      ' ',
      h('span', { class: 'count' }, count(counts[view])),
      view === 'requests' && counts.conflicts > 0 && [' ', conflicts],
    ),
  );
  update(byId('views'), tabs);
  drawChoice(
    'database',
    database,
    databases.map((name) => [name, name]),
  );
  drawChoice(
    'node',
    node,
    nodes.map(({ tag, state }) => [tag, state === 'running' ? tag : `${tag} (${state})`]),
  );
}

function drawChoice(id: string, chosen: string | null, choices: [value: string, label: string][]): void {
  const select = byId<HTMLSelectElement>(id);
  const options = choices.map(([value, label]) => h('option', { value, 'data-key': value }, label));
  update(select, chosen === null && h('option', { value: '' }, 'none'), options);
  if (select.value !== (chosen ?? '')) select.value = chosen ?? '';
}

export function isChosen({ id }: Group, place: Place): boolean {
  return id === lowerKey(place.group);
}

export function drawGroups(groups: Group[], place: Place): void {
  const entries = groups.map((group, index): Child => {
    const { id, label, section, notable } = group;
    const tally = h('span', { class: notable && group.count > 0 ? 'badge warn' : 'count' }, count(group.count));
    const attributes = { href: hrefTo({ group: id, cursor: '' }), 'aria-current': isChosen(group, place) && 'true' };
    return [
      section !== undefined && section !== groups[index - 1]?.section && h('h2', { 'data-key': section }, section),
      h('a', { ...attributes, 'data-key': id }, h('span', {}, label), ' ', tally),
    ];
  });
  update(byId('groups'), entries);
}

/** Says why there are no documents or items to look at. */
export function nowhere({ databases, database }: Overview, place: Place): Child {
  if (database !== null) return emptyState(`${database} is not on node ${place.node}`, 'Choose another node above.');
  if (databases.length > 0) {
    return emptyState(
      `There is no database ${place.database}`,
      link({ database: '', node: '' }, `Show ${databases[0]}`),
    );
  }
  return emptyState(
    'No databases yet',
    'Create one from a client, or start with ',
    code('ravenkit serve --database shop'),
    '.',
  );
}
