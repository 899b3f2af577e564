import { DATABASE_NAME_RULE, isDatabaseName } from '../engine/cluster.js';
import type { Database } from '../engine/database.js';
import { ErrorType, notModelled, ServerError } from '../engine/errors.js';
import { takePage } from '../engine/sorted-keys.js';
import { SweepSchedule } from '../engine/sweeps.js';
import { json } from './answers.js';
import { Members } from './body.js';
import { throughRaft } from './consensus.js';
import { readRecord, recordOf, topologyOf, type RecordContent } from './database-record.js';
import { storeDefinitions } from './indexes.js';
import { parseInteger } from './parameters.js';
import { quotedHeader, type Routes, type ServerContext } from './route.js';
import { databaseMissing, urlOf } from './topology.js';

export const databaseRoutes: Routes<ServerContext> = {
  'PUT /admin/databases': (context) => {
    const { cluster, request } = context;
    const record = Members.ofBody(request);
    const name = (record.text('DatabaseName') ?? '').trim();
    if (!isDatabaseName(name)) {
      throw new ServerError(ErrorType.BadRequest, `'${name}' is not a valid database name. Use ${DATABASE_NAME_RULE}.`);
    }
    const content = readRecord(record);
    const members = chooseMembers(context, record);
    const expectedIndex = parseInteger(quotedHeader(request, 'etag'));

    const put = (index: number): object => {
      const database =
        expectedIndex === undefined
          ? cluster.createDatabase(name, members, index)
          : recordToUpdate(context, name, expectedIndex, namedMembers(record));
      applyRecord(context, database, content);
      database.recordIndex = index;
      const urls = [...database.sites.keys()].map((tag) => urlOf(context, tag));
      return { RaftCommandIndex: index, Name: name, Topology: topologyOf(database), NodesAddedTo: urls };
    };
    return throughRaft(context, 'database record', put, (reply) => json(reply, 201));
  },

  'DELETE /admin/databases': (context) => {
    const body = Members.ofBody(context.request);
    const names = body.texts('DatabaseNames') ?? body.missing('DatabaseNames');
    const from = body.texts('FromNodes') ?? [];
    if (from.length > 0 && names.some((name) => !isOnExactly(context.cluster.find(name), from))) {
      throw notModelled('deleting a database from some nodes only (FromNodes)');
    }
    const remove = (index: number): number => {
      for (const name of names) context.cluster.deleteDatabase(name);
      return index;
    };
    return throughRaft(context, 'database deletion', remove, (index) =>
      json({ RaftCommandIndex: index, PendingDeletes: [] }),
    );
  },

  'GET /admin/databases': ({ cluster, parameters }) => {
    const name = parameters.requiredText('name');
    const database = cluster.find(name);
    return database ? json(recordOf(database)) : databaseMissing(name, 404);
  },

  'GET /databases': ({ cluster, parameters }) => {
    if (!parameters.boolean('namesOnly')) throw notModelled("'GET /databases' without namesOnly=true");
    const names = [...cluster.databases].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, { name }]) => name);
    return json({ Databases: takePage(names, parameters.page()) });
  },
};

/** A record replaces the one before it whole. */
function applyRecord({ cluster }: ServerContext, database: Database, content: RecordContent): void {
  const { settings, sweepPeriodMs, indexes } = content;
  database.settings = settings;
  if (sweepPeriodMs !== database.documentSweep?.periodMs) {
    database.documentSweep = sweepPeriodMs ? new SweepSchedule(sweepPeriodMs, cluster.environment.clock.now()) : null;
  }
  database.indexes.clear();
  storeDefinitions(database, indexes);
}

function namedMembers(record: Members): string[] {
  return new Members(record.object('Topology') ?? {}, 'Topology').texts('Members') ?? [];
}

function isOnExactly(database: Database | undefined, tags: readonly string[]): boolean {
  return !!database && new Set(tags).size === database.sites.size && tags.every((tag) => database.sites.has(tag));
}

function chooseMembers({ cluster, parameters }: ServerContext, record: Members): readonly string[] {
  const named = namedMembers(record);
  const count = named.length || (parameters.integer('replicationFactor') ?? 1);
  if (count < 1 || count > cluster.tags.length || named.some((tag) => !cluster.tags.includes(tag))) {
    const wanted = named.length > 0 ? `nodes ${named.join(', ')}` : `${count} nodes`;
    const message = `Cannot place a database on ${wanted}: the cluster has ${cluster.tags.join(', ')}. Choose among them.`;
    throw new ServerError(ErrorType.BadRequest, message);
  }
  return named.length > 0 ? named : cluster.tags.slice(0, count);
}

function recordToUpdate({ cluster }: ServerContext, name: string, expectedIndex: number, tags: string[]): Database {
  const database = cluster.find(name);
  if (!database) {
    const message = `Attempted to modify the non-existing database '${name}'. Leave out the ETag header to create it.`;
    throw new ServerError(ErrorType.BadRequest, message);
  }
  if (database.recordIndex !== expectedIndex) {
    const message = `The record of database '${name}' is at etag ${database.recordIndex}, not ${expectedIndex}. Read it again.`;
    throw new ServerError(ErrorType.Concurrency, message);
  }
  if (tags.length > 0 && !isOnExactly(database, tags)) throw notModelled('moving a database to other nodes');
  cluster.environment.journal.touch('write', 'settings', database.name);
  return database;
}
