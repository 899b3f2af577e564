import type { Group, Overview, Page, Routes } from '../replies.js';
import { byId, h, update, type Child } from './dom.js';
import { Feed } from './feed.js';
import { drawGroups, isChosen, nowhere } from './frame.js';
import { drawPager, rowKeyOf, table } from './list.js';
import { count, emptyState, link, type View } from './parts.js';
import type { Place, ViewName } from './place.js';

/** Loads what a view shows, and gives the function that draws it. `polled` is false when the reader asked for it. */
export type Screen = (overview: Overview, place: Place) => Promise<(polled: boolean) => void>;

export function screenOf<Name extends ViewName>(view: View<Name>): Screen {
  type List = Page<Routes[`${Name}/list`]['rows'][number]>;
  const isLog = view.name === 'requests';
  const groupFeed = new Feed(`${view.name}/groups` as const);
  const listFeed = new Feed(`${view.name}/list` as const);
  const detailFeed = new Feed(`${view.name}/detail` as const);
  let drawn: unknown[] = [];

  function drawList(page: List, group: Group | undefined, place: Place): void {
    const rows = page.rows.map((row) => ({ key: row.key, cells: view.cells(row) }));
    const content =
      rows.length > 0 ? table(view.noun, view.columns, rows, place) : (noRows(view.noun, place) ?? view.empty(place));
    const total = place.search ? 'matching' : `of ${count(group?.count ?? 0)}`;
    update(byId('list'), content);
    update(byId('tally'), `${rows.length} ${total} ${view.noun}${place.search && page.next ? ', and more' : ''}`);
    drawPager(page);
  }

  return async (overview, place) => {
    byId<HTMLInputElement>('search').placeholder = view.searchHint;
    if (!isLog && overview.node === null) {
      drawn = [];
      return () => drawNowhere(overview, place);
    }

    const { database, node, group, search, cursor, key } = place;
    const state = [overview.revisions[isLog ? 'log' : 'data'], overview.now] as const;
    const [groups, page, detail] = await Promise.all([
      groupFeed.read({ database, node }, ...state) as Promise<Group[]>,
      listFeed.read({ database, node, group, search, cursor }, ...state) as Promise<List>,
      key ? detailFeed.read({ database, node, key }, ...state) : undefined,
    ]);

    return (polled) => {
      const parts = [groups, page, detail];
      if (polled && parts.every((part, index) => part === drawn[index])) return;
      drawn = parts;
      drawGroups(groups, place);
      const held = polled && isLog && wouldLoseRowInUse(page);
      byId('newer').hidden = !held;
      if (!held)
        drawList(
          page,
          groups.find((candidate) => isChosen(candidate, place)),
          place,
        );
      drawDetail(detail !== undefined && h('div', { 'data-key': `${view.name} ${key}` }, view.detail(detail, place)));
    };
  };
}

/** New requests push old ones off the page, which must not take away the one that the reader is at. */
function wouldLoseRowInUse({ rows }: Page<{ key: string }>): boolean {
  const selection = getSelection();
  const inUse = [document.activeElement, selection?.isCollapsed ? null : selection?.anchorNode].map(rowKeyOf);
  const isLost = (used: string | undefined): boolean => used !== undefined && !rows.some(({ key }) => key === used);
  return rows.length > 0 && inUse.some(isLost);
}

function noRows(noun: string, { cursor, search, group }: Place): Child {
  if (cursor) return emptyState('Nothing on this page', link({ cursor: '' }, 'Go to the first page'));
  if (!search) return null;
  return emptyState(
    `No ${noun} ${group && 'in this group '}match “${search}”`,
    link({ search: '' }, 'Clear the search'),
  );
}

function drawDetail(content: Child): void {
  byId('detail').hidden = !content;
  update(byId('detail'), content);
}

function drawNowhere(overview: Overview, place: Place): void {
  drawGroups([], place);
  update(byId('list'), nowhere(overview, place));
  update(byId('tally'));
  drawPager(null);
  drawDetail(null);
}
