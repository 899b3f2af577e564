import { documentsView } from './documents-view.js';
import { byId, update } from './dom.js';
import { ask } from './feed.js';
import { drawHeader } from './frame.js';
import { itemsView } from './items-view.js';
import { handleKey, keepingFocus } from './keyboard.js';
import { currentPlace, goTo, hrefTo, toQuery } from './place.js';
import { requestsView } from './requests-view.js';
import { screenOf } from './screen.js';
import { setUpTheme } from './theme.js';

const POLL_MS = 1000;
/** After a slow refresh the page rests this many times as long, so that watching never takes much of the server. */
const REST_FACTOR = 10;
const LONGEST_REST_MS = 5000;
const TYPING_PAUSE_MS = 150;

const screens = { documents: screenOf(documentsView), items: screenOf(itemsView), requests: screenOf(requestsView) };
const search = byId<HTMLInputElement>('search');
const live = byId('live');

let latestTurn = 0;
let pollTimer: number | undefined;
let typingTimer: number | undefined;
/** The place that is on the screen, and those parts of it that decide its list and its details. */
let shown = { place: '', list: '', key: '' };

async function refresh(polled: boolean): Promise<void> {
  clearTimeout(pollTimer);
  const [turn, started, place] = [++latestTurn, performance.now(), currentPlace()];
  let problem = '';
  try {
    const { value: overview } = await ask('overview', { database: place.database, node: place.node });
    const draw = await screens[place.view](overview, place);
    if (turn !== latestTurn) return;
    const showing = { place: toQuery(place), list: toQuery({ ...place, key: '' }), key: place.key };
    const isUpdate = polled && showing.place === shown.place;
    keepingFocus(() => {
      drawHeader(overview, place);
      draw(isUpdate);
      if (showing.list !== shown.list) byId('list').scrollTop = 0;
      if (showing.key !== shown.key) byId('detail').scrollTop = 0;
    }, isUpdate);
    shown = showing;
  } catch (error) {
    if (turn !== latestTurn) return;
    problem = (error as Error).message;
  }
  update(byId('notice'), problem);
  const rest = Math.min(Math.max(POLL_MS, (performance.now() - started) * REST_FACTOR), LONGEST_REST_MS);
  pollTimer = window.setTimeout(poll, rest);
}

function poll(): void {
  if (!document.hidden && live.ariaPressed === 'true') void refresh(true);
}

function followHash(): void {
  clearTimeout(typingTimer);
  search.value = currentPlace().search;
  void refresh(false);
}

/** Replaces the history entry, so that Back does not step through every letter. */
function followSearch(): void {
  history.replaceState(null, '', hrefTo({ search: search.value, cursor: '' }));
  void refresh(false);
}

function onChoice(id: string, choose: (value: string) => void): void {
  const select = byId<HTMLSelectElement>(id);
  select.addEventListener('change', () => choose(select.value));
}

/** The whole row opens, unless the reader was selecting its text. */
function openClickedRow({ target }: MouseEvent): void {
  if (!(target instanceof Element) || target.closest('a') || !getSelection()?.isCollapsed) return;
  const link = target.closest('tr')?.querySelector('a');
  link?.focus();
  link?.click();
}

setUpTheme();
onChoice('database', (database) => goTo({ database, node: '' }));
onChoice('node', (node) => goTo({ node }));
search.addEventListener('input', () => {
  clearTimeout(typingTimer);
  typingTimer = window.setTimeout(followSearch, TYPING_PAUSE_MS);
});
live.addEventListener('click', () => {
  live.ariaPressed = String(live.ariaPressed !== 'true');
  poll();
});
byId('newer').addEventListener('click', () => void refresh(false));
byId('list').addEventListener('click', openClickedRow);
document.addEventListener('keydown', handleKey);
document.addEventListener('visibilitychange', poll);
window.addEventListener('hashchange', followHash);
followHash();
