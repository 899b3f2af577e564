import { InvalidOperationException } from '../../src/index.js';
import { GUARD_PREFIX, lowerKey, MAX_KEY_BYTES, utf8Length } from '../../src/wire/keys.js';
import { runClusterTransaction } from '../engine/cluster-transaction.js';
import { DATABASE_NAME_RULE, isDatabaseName, type Cluster } from '../engine/cluster.js';
import type { Put } from '../engine/commands.js';
import { checkKeyLength } from '../engine/compare-exchange.js';
import type { Database, Site } from '../engine/database.js';
import { guardEntry } from '../engine/guards.js';
import { HILO_PREFIX, maxOf, reserveUpTo } from '../engine/hilo.js';
import { seedIdentity } from '../engine/identities.js';
import { putDocument } from '../engine/single-node.js';
import { findEndangeredIds } from '../engine/test-data.js';
import { checkNoOtherOptions, checkOption } from '../check-option.js';
import { at, seedError, type SeedDocument, type SeedEntry, type SeedItem } from './seed-entries.js';
import { isRecord } from './shapes.js';

/**
 * A document with an `id` field or `@metadata.@id`; an array of them; a RavenDB reply, `{ Results: [...] }`; or arrays
 * by collection, `{ Users: [...] }`, beside which `'@compareExchange'` may give items' values by key.
 */
export type SeedData = readonly object[] | object;

/** Where and how test data is written. */
export interface SeedOptions {
  /** Defaults to the first of the server's `databases` option, or else `'test'`. */
  database?: string;
  /** Gives each document an atomic guard, as a cluster-wide session would. The default is false. */
  guards?: boolean;
}

/** The ids that RavenDB generates: `users/5`, `users/5-A`, and `users/0000000000000000005-A` from a node's etag. */
const GENERATED_ID = /^(.+)\/(\d+)(?:-([a-z]))?$/i;
const ETAG_DIGITS = 19;
/** Leaves a counter room to go on exactly. It would never get this far by counting. */
const HIGHEST_COUNTER = 10 ** 15;

export function resolveSeedOptions(options: SeedOptions, defaultDatabase: string): Required<SeedOptions> {
  checkOption(isRecord(options), 'options', "an object, such as { database: 'shop' }", options);
  const { database = defaultDatabase, guards = false, ...others } = options;
  checkNoOtherOptions(others, 'Seeding');
  checkOption(isDatabaseName(database), 'database', `a name of ${DATABASE_NAME_RULE}`, database);
  checkOption(typeof guards === 'boolean', 'guards', 'true or false', guards);
  return { database, guards };
}

/** Makes every check, and returns the writing, which cannot fail once the database exists. */
export function planSeed(cluster: Cluster, name: string, entries: readonly SeedEntry[], guards: boolean): () => void {
  const existing = cluster.find(name);
  const node = [...(existing?.sites.keys() ?? cluster.tags)].find((tag) => cluster.network.hasMajority(tag));
  if (node === undefined) {
    throw new InvalidOperationException(
      `Cannot seed '${name}': none of its nodes is with a majority. Start nodes or heal the partition first.`,
    );
  }
  const documents = entries.filter((entry) => 'body' in entry);
  const items = entries.filter((entry) => 'value' in entry);
  const ordinary = documents.filter((document) => !isHiLo(document));
  checkFree(ordinary, (key) => holdsDocument(existing, key));
  checkFree(items, (key) => !!existing?.items.peek(key));
  for (const { id, place } of guards ? ordinary : []) at(place, () => checkKeyLength(GUARD_PREFIX + id));

  return () => {
    const site = cluster.find(name)?.sites.get(node) as Site;
    writeItems(cluster, site, items);
    if (guards) writeGuarded(cluster, site, ordinary);
    else for (const { id, body } of ordinary) putDocument(site, { id, body, expectedVector: null });
    moveCounters(site, documents);
    findEndangeredIds(site.database);
  };
}

function isHiLo({ id }: SeedDocument): boolean {
  return lowerKey(id).startsWith(lowerKey(HILO_PREFIX));
}

function holdsDocument(database: Database | undefined, key: string): boolean {
  const sites = [...(database?.sites.values() ?? [])];
  return sites.some(({ replica }) => (replica.table.versions.get(key)?.kind ?? 'tombstone') !== 'tombstone');
}

function checkFree(entries: readonly SeedEntry[], isTaken: (key: string) => boolean): void {
  const places = new Map<string, string>();
  for (const { id, place } of entries) {
    const key = lowerKey(id);
    if (places.has(key)) throw seedError(place, `'${id}' was already given in ${places.get(key)}. Keep one`);
    if (isTaken(key))
      throw seedError(place, `the database already has '${id}'. Reset the server first, or leave it out`);
    places.set(key, place);
  }
}

function writeItems({ raft }: Cluster, site: Site, items: readonly SeedItem[]): void {
  for (const { id, value } of items) raft.run('seed', undefined, (index) => site.items.set(id, value, index));
}

function writeGuarded({ raft }: Cluster, site: Site, documents: readonly SeedDocument[]): void {
  const commands = documents.map(({ id, body }): Put => {
    // A single-node delete may have left a guard behind.
    const guard = site.items.peek(GUARD_PREFIX + id);
    return {
      type: 'PUT',
      id,
      body,
      expectedVector: null,
      originalVector: guard ? guardEntry(site, guard.index) : null,
    };
  });
  if (commands.length > 0) runClusterTransaction(site, raft, { commands, guarded: true, requestId: undefined });
}

/** Keeps the server from generating an id that was seeded. */
function moveCounters(site: Site, documents: readonly SeedDocument[]): void {
  const hiLo = new Map<string, number>();
  const reserve = (tag: string, number: number): unknown => hiLo.set(tag, Math.max(number, hiLo.get(tag) ?? 0));
  for (const document of documents) {
    const [, prefix = '', digits = '', node] = GENERATED_ID.exec(document.id) ?? [];
    const number = Number(digits);
    if (isHiLo(document)) reserve(document.id.slice(HILO_PREFIX.length), maxOf(document.body));
    else if (number === 0 || number > HIGHEST_COUNTER) continue;
    else if (node === undefined) seedIdentity(site, prefix, number, false);
    else if (digits.length !== ETAG_DIGITS) reserve(prefix, number);
    else {
      const replica = site.database.sites.get(node.toUpperCase())?.replica;
      if (replica) replica.etag = Math.max(replica.etag, number);
    }
  }
  for (const [tag, number] of hiLo) if (fitsHiLoId(tag)) reserveUpTo(site, tag, number);
}

/** No client can get a range for a tag that is too long for the id of its HiLo document. */
function fitsHiLoId(tag: string): boolean {
  return tag !== '' && utf8Length(HILO_PREFIX + tag) <= MAX_KEY_BYTES;
}
