export interface VectorEntry {
  readonly tag: string;
  readonly etag: number;
  readonly id: string;
}

const ENTRY = /(?:^|,)\s*([A-Z]+):(\d+)-([^\s,]+)\s*(?=,|$)/g;

/** Leaves out anything that is not an entry: a caller's vector is opaque text until it is compared. */
export function parseVector(vector: string): VectorEntry[] {
  const entries: VectorEntry[] = [];
  ENTRY.lastIndex = 0;
  for (let match = ENTRY.exec(vector); match; match = ENTRY.exec(vector)) {
    entries.push({ tag: match[1] ?? '', etag: Number(match[2]), id: match[3] ?? '' });
  }
  return entries;
}

export function formatVector(entries: readonly VectorEntry[]): string {
  return entries.map(({ tag, etag, id }) => `${tag}:${etag}-${id}`).join(', ');
}

/** The higher etag for each database id, sorted by id. */
export function mergeEntries(left: readonly VectorEntry[], right: readonly VectorEntry[]): VectorEntry[] {
  const merged = [...left];
  for (const entry of right) {
    const place = merged.findIndex(({ id }) => id === entry.id);
    if (place < 0) merged.push(entry);
    else if (entry.etag > (merged[place]?.etag ?? 0)) merged[place] = entry;
  }
  return merged.sort((a, b) => (a.id < b.id ? -1 : 1));
}

export function mergeVectors(left: string, right: string): string {
  return formatVector(mergeEntries(parseVector(left), parseVector(right)));
}

/** The etag of the entry with this database id, or 0 if there is none. */
export function etagOf(vector: string | null, id: string): number {
  if (!vector?.includes(id)) return 0;
  return parseVector(vector).find((entry) => entry.id === id)?.etag ?? 0;
}

/** The entries that say which writes a version has seen. `TRXN` only names a guard. */
export function historyOf(vector: string): VectorEntry[] {
  return parseVector(vector).filter(({ tag }) => tag !== 'TRXN');
}

/** True if `vector` has seen a write that `other` has not. */
export function isAhead(vector: string, other: string): boolean {
  return historyOf(vector).some(({ id, etag }) => etag > etagOf(other, id));
}
