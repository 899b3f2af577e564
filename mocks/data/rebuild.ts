import { isJsonObject, stringifyJson, type JsonObject } from '../../src/wire/json.js';
import { lowerKey } from '../../src/wire/keys.js';
import { parseJson } from '../../src/wire/parse-json.js';
import { etagOf, parseVector } from '../engine/change-vector.js';
import type { Cluster } from '../engine/cluster.js';
import { toItemValue } from '../engine/compare-exchange.js';
import { Database, type Site } from '../engine/database.js';
import { toDocumentBody, type DocumentBody, type Version } from '../engine/document.js';
import { ServerError } from '../engine/errors.js';
import { SweepSchedule } from '../engine/sweeps.js';
import { describe, listOf, refuse, text } from './shapes.js';
import type { DatabaseSnapshot, NodeSnapshot, VersionSnapshot } from './snapshot-format.js';

/** Makes a database that belongs to no cluster yet, and refuses parts that contradict each other. */
export function rebuildDatabase(cluster: Cluster, saved: DatabaseSnapshot, raftIndex: number, path: string): Database {
  const tags = saved.nodes.map(({ tag }) => tag);
  if (tags.length === 0 || tags.some((tag) => !cluster.tags.includes(tag))) {
    refuse(`${path}.nodes`, `must have some of the tags ${cluster.tags.join(', ')}`);
  }
  checkDistinct(tags, `${path}.nodes`);
  checkDistinct([...saved.items.map(({ key }) => key), ...saved.itemTombstones], `${path}.items`);
  checkAtMost(Math.max(saved.topologyIndex, saved.recordIndex), raftIndex, `${path}.recordIndex`, 'raftIndex');

  const nodes = Object.fromEntries(saved.nodes.map(({ tag, id }) => [tag, id]));
  const ids = { group: saved.groupId, transactions: saved.transactionsId, nodes };
  const database = new Database(saved.name, ids, saved.topologyIndex, cluster.environment);
  const { expiration } = saved;
  database.recordIndex = saved.recordIndex;
  database.transactionCount = saved.clusterWriteCount;
  database.lastOperationId = saved.lastOperationId;
  database.settings = saved.settings;
  database.documentSweep = expiration && SweepSchedule.dueAt(expiration.periodMs, expiration.nextSweepAt);
  for (const [prefix, value] of Object.entries(saved.identities)) database.identities.set(lowerKey(prefix), value);
  saved.indexes.forEach((json, place) => addIndex(database, json, `${path}.indexes[${place}]`));

  saved.items.forEach(({ key, index, json }, place) => {
    checkAtMost(index, raftIndex, `${path}.items[${place}].index`, 'raftIndex');
    const value = readJson(json, `${path}.items[${place}].json`, (parsed) => toItemValue(key, parsed));
    database.items.set(key, value, index, null);
  });
  for (const key of saved.itemTombstones) database.items.tombstones.set(lowerKey(key), null);
  database.items.removals = saved.removedItemCount;

  const reader = new NodeReader(saved, raftIndex);
  saved.nodes.forEach((node, place) =>
    reader.fill(database.sites.get(node.tag) as Site, node, `${path}.nodes[${place}]`),
  );
  return database;
}

export function checkDistinct(keys: readonly string[], path: string): void {
  const seen = new Set<string>();
  for (const key of keys) {
    if (seen.has(lowerKey(key))) refuse(path, `has ${describe(key)} twice`);
    seen.add(lowerKey(key));
  }
}

function checkAtMost(value: number, limit: number, path: string, counter: string): void {
  if (value > limit) refuse(path, `names ${value}, but the counter ${counter} is only at ${limit}`);
}

function readJson<T>(json: string, path: string, convert: (parsed: JsonObject) => T): T {
  let parsed: unknown;
  try {
    parsed = parseJson(json);
  } catch {
    refuse(path, `is not JSON: ${describe(json)}`);
  }
  if (!isJsonObject(parsed)) refuse(path, `must hold an object, but is ${describe(json)}`);
  try {
    return convert(parsed);
  } catch (error) {
    if (error instanceof ServerError) refuse(path, `cannot be stored: ${error.message.replace(/\.$/, '')}`);
    throw error;
  }
}

function addIndex({ indexes }: Database, json: string, path: string): void {
  readJson(json, path, (definition) => {
    listOf(text)(definition.Maps, `${path}.Maps`);
    indexes.set(lowerKey(text(definition.Name, `${path}.Name`)), stringifyJson(definition));
  });
}

class NodeReader {
  /** Nodes share one body for the same text, as they do after replication. */
  private readonly bodies = new Map<string, DocumentBody>();
  private readonly counters: [id: string, name: string, value: number][];

  constructor({ groupId, transactionsId, clusterWriteCount, nodes }: DatabaseSnapshot, raftIndex: number) {
    this.counters = [
      [groupId, 'clusterWriteCount', clusterWriteCount],
      [transactionsId, 'raftIndex', raftIndex],
      ...nodes.map(({ id, tag, lastEtag }): [string, string, number] => [id, `lastEtag of node ${tag}`, lastEtag]),
    ];
  }

  fill(site: Site, node: NodeSnapshot, path: string): void {
    const { replica } = site;
    replica.etag = node.lastEtag;
    replica.entries = parseVector(this.vector(node.changeVector, path));
    for (const name of node.collections) replica.table.collection(name);
    node.documents.forEach((saved, place) => {
      const [key, here] = [lowerKey(saved.id), `${path}.documents[${place}]`];
      if (replica.table.versions.has(key)) refuse(`${path}.documents`, `has ${describe(saved.id)} twice`);
      checkAtMost(saved.etag, node.lastEtag, `${here}.etag`, 'lastEtag');
      replica.table.set(key, this.version(saved, here));
    });
    const writes = node.missedWrites.map(({ id, changeVector, lastModified, json }, place) => {
      const here = `${path}.missedWrites[${place}]`;
      const body = json === null ? null : this.body(id, json, here);
      return { id, vector: this.vector(changeVector, here), lastModified, writtenBy: null, body };
    });
    // The node catches up as soon as the database joins a cluster.
    site.lag = { raftIndex: 0, writes };
  }

  private version({ id, kind, changeVector, etag, lastModified, flags, json }: VersionSnapshot, path: string): Version {
    const vector = this.vector(changeVector, path);
    if (kind === 'document') {
      const body = this.body(id, text(json, `${path}.json`), path);
      return { kind, id, vector, etag, lastModified, flags, writtenBy: null, body };
    }
    if (json !== null) refuse(`${path}.json`, `must be null for a ${kind}`);
    return { kind, id, vector, etag, lastModified, flags, writtenBy: null };
  }

  /** A vector that is ahead of a counter would be given out a second time. */
  private vector(vector: string, path: string): string {
    for (const [id, name, value] of this.counters) checkAtMost(etagOf(vector, id), value, `${path}.changeVector`, name);
    return vector;
  }

  private body(id: string, json: string, path: string): DocumentBody {
    const body = this.bodies.get(json) ?? readJson(json, `${path}.json`, (parsed) => toDocumentBody(id, parsed));
    this.bodies.set(json, body);
    return body;
  }
}
