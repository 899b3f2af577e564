export const VIEWS = ['documents', 'items', 'requests'] as const;
export type ViewName = (typeof VIEWS)[number];

/** Everything that decides what the page shows. It lives in the URL's hash. Empty means the default. */
export interface Place {
  view: ViewName;
  database: string;
  node: string;
  group: string;
  search: string;
  cursor: string;
  /** What is open beside the list. */
  key: string;
}

export function currentPlace(): Place {
  const parameters = new URLSearchParams(location.hash.slice(1));
  const text = (name: keyof Place): string => parameters.get(name) ?? '';
  return {
    view: VIEWS.find((view) => view === text('view')) ?? 'documents',
    database: text('database'),
    node: text('node'),
    group: text('group'),
    search: text('search'),
    cursor: text('cursor'),
    key: text('key'),
  };
}

export function toQuery(fields: Partial<Place>): string {
  const given = Object.entries(fields).filter(([, value]) => value !== '');
  return new URLSearchParams(given).toString().replace(/%2F|%3A/g, decodeURIComponent);
}

/** The address of the current place with some changes. Another view or database starts with a fresh list. */
export function hrefTo(changes: Partial<Place>): string {
  const place = currentPlace();
  const { view, database } = { ...place, ...changes };
  const fresh =
    view === place.view && database === place.database ? {} : { group: '', search: '', cursor: '', key: '' };
  return `#${toQuery({ ...place, ...fresh, ...changes })}`;
}

export function goTo(changes: Partial<Place>): void {
  location.hash = hrefTo(changes);
}
