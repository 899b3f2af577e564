const CHUNK_SIZE = 512;

/** The first place whose item does not come before the one sought. */
function bisect<T>(items: readonly T[], comesBefore: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (comesBefore(items[middle] as T)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Moves surrogates above the rest of the basic plane, so that comparing UTF-16 units gives UTF-8 byte order. */
function rank(unit: number): number {
  return unit < 0xd800 ? unit : unit < 0xe000 ? unit + 0x2000 : unit - 0x800;
}

/** Orders keys as RavenDB's storage does: by their UTF-8 bytes. */
export function compareKeys(left: string, right: string): number {
  const shared = Math.min(left.length, right.length);
  for (let i = 0; i < shared; i++) {
    const [a, b] = [left.charCodeAt(i), right.charCodeAt(i)];
    if (a !== b) return rank(a) - rank(b);
  }
  return left.length - right.length;
}

/** An ordered set of keys, kept in short chunks so that an insertion stays cheap however many there are. */
export class SortedKeys {
  private readonly chunks: string[][] = [];

  add(key: string): void {
    const [chunkPlace, place] = this.locate(key);
    const chunk = (this.chunks[chunkPlace] ??= []);
    if (chunk[place] === key) return;
    chunk.splice(place, 0, key);
    if (chunk.length > CHUNK_SIZE) this.chunks.splice(chunkPlace + 1, 0, chunk.splice(CHUNK_SIZE / 2));
  }

  delete(key: string): void {
    const [chunkPlace, place] = this.locate(key);
    const chunk = this.chunks[chunkPlace];
    if (chunk?.[place] !== key) return;
    chunk.splice(place, 1);
    if (chunk.length === 0) this.chunks.splice(chunkPlace, 1);
  }

  /** In order, leaving out those up to and including `after`. Do not change the set while iterating. */
  *startingWith(prefix: string, after?: string): Generator<string> {
    const start = after !== undefined && compareKeys(after, prefix) > 0 ? after : prefix;
    let [chunkPlace, place] = this.locate(start);
    for (let chunk = this.chunks[chunkPlace]; chunk; chunk = this.chunks[++chunkPlace], place = 0) {
      for (let key = chunk[place]; key !== undefined; key = chunk[++place]) {
        if (!key.startsWith(prefix)) return;
        if (key !== after) yield key;
      }
    }
  }

  private locate(key: string): [chunk: number, place: number] {
    const following = bisect(this.chunks, ([first = '']) => compareKeys(first, key) <= 0);
    const chunkPlace = Math.max(0, following - 1);
    return [chunkPlace, bisect(this.chunks[chunkPlace] ?? [], (other) => compareKeys(other, key) < 0)];
  }
}

export interface Page {
  start: number;
  pageSize: number;
}

/** Stops reading `items` as soon as the page is full. */
export function takePage<T>(items: Iterable<T>, { start, pageSize }: Page): T[] {
  const page: T[] = [];
  if (pageSize <= 0) return page;
  let skipped = 0;
  for (const item of items) {
    if (skipped < start) skipped++;
    else if (page.push(item) >= pageSize) break;
  }
  return page;
}
