import { byId } from './dom.js';
import { rowKeyOf, rowLinks } from './list.js';
import { currentPlace, goTo, VIEWS } from './place.js';

export function handleKey(event: KeyboardEvent): void {
  // AltGr, which types brackets on many layouts, counts as Ctrl and Alt together.
  if (event.metaKey || event.ctrlKey !== event.altKey || event.isComposing) return;
  const action = actionFor(event.key, event.target as HTMLElement);
  if (!action) return;
  event.preventDefault();
  action();
}

function actionFor(key: string, target: HTMLElement): (() => void) | undefined {
  if (target instanceof HTMLSelectElement) return undefined;
  if (target instanceof HTMLInputElement) return key === 'ArrowDown' || key === 'Enter' ? () => focusRow(0) : undefined;

  const rows = rowLinks();
  const at = rows.indexOf(target);
  const resumeAt = rows.findIndex((row) => row.tabIndex === 0);
  const step = (by: number): void => focusRow(at < 0 ? resumeAt : at + by);
  const inList = {
    ArrowDown: () => step(1),
    ArrowUp: () => step(-1),
    Home: () => focusRow(0),
    End: () => focusRow(rows.length - 1),
  };
  const actions: Record<string, () => void> = {
    ...Object.fromEntries(VIEWS.map((view, index) => [index + 1, () => goTo({ view })])),
    ...(at >= 0 && inList),
    j: () => step(1),
    k: () => step(-1),
    '/': () => byId<HTMLInputElement>('search').select(),
    '[': () => document.getElementById('previous')?.click(),
    ']': () => document.getElementById('next')?.click(),
    Escape: () => goTo({ key: '' }),
  };
  return actions[key];
}

function focusRow(index: number): void {
  const rows = rowLinks();
  const chosen = rows[index];
  if (!chosen) return;
  for (const row of rows) row.tabIndex = row === chosen ? 0 : -1;
  chosen.focus();
}

/** Draws, and if that removes or hides what had the focus, hands the focus to the nearest thing that is left. */
export function keepingFocus(draw: () => void, polled: boolean): void {
  const focused = document.activeElement as HTMLElement;
  const rowsBefore = rowLinks();
  const openKey = rowKeyOf(rowsBefore.find((row) => row.hasAttribute('aria-current')));
  draw();
  if (focused === document.body || isShown(focused)) return;

  const rows = rowLinks();
  const at = rowsBefore.indexOf(focused);
  const neighbour = at < 0 ? undefined : rows[polled ? Math.min(at, rows.length - 1) : 0];
  const detail = currentPlace().key ? byId('detail') : undefined;
  const candidates = [neighbour, detail, rows.find((row) => rowKeyOf(row) === openKey), rows[0], byId('list')];
  candidates.find((element) => element && isShown(element))?.focus({ preventScroll: polled });
}

function isShown(element: HTMLElement): boolean {
  return element.getClientRects().length > 0;
}
