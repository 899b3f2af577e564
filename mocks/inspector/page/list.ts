import { lowerKey } from '../../../src/wire/keys.js';
import type { Page } from '../replies.js';
import { byId, h, update, type Child } from './dom.js';
import { hrefTo, type Place } from './place.js';

export interface DrawnRow {
  key: string;
  cells: Child[];
}

export function rowLinks(): HTMLElement[] {
  return [...byId('list').querySelectorAll<HTMLElement>('tbody a')];
}

export function rowKeyOf(node: Node | null | undefined): string | undefined {
  const element = node instanceof Element ? node : node?.parentElement;
  return element?.closest<HTMLElement>('#list tr')?.dataset.key;
}

/** The table is one stop for the Tab key. The arrow keys move within it. */
export function table(name: string, columns: [string, string][], rows: DrawnRow[], place: Place): HTMLElement {
  const open = rows.find(({ key }) => lowerKey(key) === lowerKey(place.key));
  const focused = rowKeyOf(document.activeElement);
  const tabStop = rows.find(({ key }) => key === focused) ?? open ?? rows[0];
  const drawRow = (row: DrawnRow): HTMLElement => {
    const {
      key,
      cells: [first = null, ...others],
    } = row;
    const attributes = {
      href: hrefTo({ key }),
      tabindex: row === tabStop ? '0' : '-1',
      'aria-current': row === open && 'true',
    };
    const cells = [h('a', attributes, first), ...others];
    return h(
      'tr',
      { 'data-key': key },
      cells.map((cell, index) => h('td', { class: columns[index]?.[1] ?? null }, cell)),
    );
  };
  const titles = columns.map(([title, className]) => h('th', { scope: 'col', class: className }, title));
  return h(
    'table',
    { 'aria-label': name, 'data-key': name },
    h('thead', {}, h('tr', {}, titles)),
    h('tbody', {}, rows.map(drawRow)),
  );
}

export function drawPager(page: Page<unknown> | null): void {
  const { previous = null, next = null } = page ?? {};
  const step = (label: string, cursor: string | null): HTMLElement => {
    const state = cursor === null ? { role: 'link', 'aria-disabled': 'true', tabindex: '-1' } : null;
    return h('a', { id: label.toLowerCase(), ...(state ?? { href: hrefTo({ cursor: cursor ?? '' }) }) }, label);
  };
  const steps = [
    step('First', previous && ''),
    step('Previous', previous),
    step('Next', next),
    step('Last', next && 'last'),
  ];
  update(byId('pager'), (previous ?? next) !== null && steps);
}
