import { byId } from './dom.js';

const STORAGE_KEY = 'ravenkit-theme';

export function setUpTheme(): void {
  const select = byId<HTMLSelectElement>('theme');
  const apply = (): string => (document.documentElement.style.colorScheme = select.value);
  select.addEventListener('change', apply);
  try {
    select.value = localStorage.getItem(STORAGE_KEY) ?? select.value;
    select.addEventListener('change', () => localStorage.setItem(STORAGE_KEY, select.value));
  } catch {
    // Where storage is blocked, the choice lasts until the page is loaded again.
  }
  apply();
}
