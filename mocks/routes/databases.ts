import { DATABASE_NAME_RULE, isDatabaseName } from '../engine/cluster.js';
import type { Database } from '../engine/database.js';
import { ErrorType, notModelled, ServerError } from '../engine/errors.js';
import { takePage } from '../engine/sorted-keys.js';
import { json } from './answers.js';
import { Members } from './body.js';
import { throughRaft } from './consensus.js';
import { parseInteger } from './parameters.js';
import { quotedHeader, type Routes, type ServerContext } from './route.js';
import { databaseMissing, urlOf } from './topology.js';

export const DISABLE_GUARDS_SETTING = 'Cluster.DisableAtomicDocumentWrites';

/** The last two say where data is kept, which no request can observe. */
const KNOWN_SETTINGS = [DISABLE_GUARDS_SETTING, 'RunInMemory', 'DataDir'];
const KNOWN_RECORD_MEMBERS = ['DatabaseName', 'Settings', 'Topology', 'Etag'];

export const databaseRoutes: Routes<ServerContext> = {
  'PUT /admin/databases': (context) => {
    const { cluster, request } = context;
    const record = Members.ofBody(request);
    const name = (record.text('DatabaseName') ?? '').trim();
    if (!isDatabaseName(name)) {
      throw new ServerError(ErrorType.BadRequest, `'${name}' is not a valid database name. Use ${DATABASE_NAME_RULE}.`);
    }
    const [unknownMember] = record.othersInUse(KNOWN_RECORD_MEMBERS);
    if (unknownMember) throw notModelled(`'${unknownMember}' in a database record`);
    const settings = readSettings(record);
    const members = chooseMembers(context, record);
    const expectedIndex = parseInteger(quotedHeader(request, 'etag'));

    const put = (index: number): object => {
      const database =
        expectedIndex === undefined
          ? cluster.createDatabase(name, members, index)
          : recordToUpdate(context, name, expectedIndex);
      database.settings = settings;
      database.recordIndex = index;
      const urls = [...database.sites.keys()].map((tag) => urlOf(context, tag));
      return { RaftCommandIndex: index, Name: name, Topology: topologyOf(database), NodesAddedTo: urls };
    };
    return throughRaft(context, 'database record', put, (reply) => json(reply, 201));
  },

  'DELETE /admin/databases': (context) => {
    const body = Members.ofBody(context.request);
    if (body.texts('FromNodes')?.length) throw notModelled('deleting a database from some nodes only (FromNodes)');
    const names = body.texts('DatabaseNames') ?? body.missing('DatabaseNames');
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
    if (!database) return databaseMissing(name, 404);
    return json({
      DatabaseName: database.name,
      Disabled: false,
      Encrypted: false,
      Settings: database.settings,
      Topology: topologyOf(database),
      Expiration: database.documentSweep && {
        Disabled: false,
        DeleteFrequencyInSec: database.documentSweep.periodMs / 1000,
      },
      Etag: database.recordIndex,
    });
  },

  'GET /databases': ({ cluster, parameters }) => {
    if (!parameters.boolean('namesOnly')) throw notModelled("'GET /databases' without namesOnly=true");
    const names = [...cluster.databases].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, { name }]) => name);
    return json({ Databases: takePage(names, parameters.page()) });
  },
};

function readSettings(record: Members): Record<string, string> {
  const settings = new Members(record.object('Settings') ?? {}, 'Settings');
  const [unknown] = settings.othersInUse(KNOWN_SETTINGS);
  if (unknown) throw notModelled(`the database setting '${unknown}'`);
  return Object.fromEntries(Object.keys(settings.source).map((key) => [key, settings.text(key) ?? '']));
}

function chooseMembers({ cluster, parameters }: ServerContext, record: Members): readonly string[] {
  const named = new Members(record.object('Topology') ?? {}, 'Topology').texts('Members') ?? [];
  const count = named.length || (parameters.integer('replicationFactor') ?? 1);
  if (count < 1 || count > cluster.tags.length || named.some((tag) => !cluster.tags.includes(tag))) {
    const wanted = named.length > 0 ? `nodes ${named.join(', ')}` : `${count} nodes`;
    const message = `Cannot place a database on ${wanted}: the cluster has ${cluster.tags.join(', ')}. Choose among them.`;
    throw new ServerError(ErrorType.BadRequest, message);
  }
  return named.length > 0 ? named : cluster.tags.slice(0, count);
}

function recordToUpdate({ cluster }: ServerContext, name: string, expectedIndex: number): Database {
  const database = cluster.find(name);
  if (!database) {
    const message = `Attempted to modify the non-existing database '${name}'. Leave out the ETag header to create it.`;
    throw new ServerError(ErrorType.BadRequest, message);
  }
  if (database.recordIndex !== expectedIndex) {
    const message = `The record of database '${name}' is at etag ${database.recordIndex}, not ${expectedIndex}. Read it again.`;
    throw new ServerError(ErrorType.Concurrency, message);
  }
  cluster.environment.journal.touch('write', 'settings', database.name);
  return database;
}

function topologyOf({ sites, ids }: Database): object {
  return {
    Members: [...sites.keys()],
    Promotables: [],
    Rehabs: [],
    ReplicationFactor: sites.size,
    DatabaseTopologyIdBase64: ids.group,
    ClusterTransactionIdBase64: ids.transactions,
  };
}
