import { objectFrom } from '../../src/wire/json.js';
import type { Database } from '../engine/database.js';
import { notModelled } from '../engine/errors.js';
import { indexDefinitions, type IndexDefinition } from '../rql/index-definitions.js';
import { Members } from './body.js';
import { readSweepPeriod } from './expiration.js';
import { toDefinition } from './indexes.js';

const DISABLE_GUARDS_SETTING = 'cluster.disableatomicdocumentwrites';

/** Settings that no request can observe here: where data is kept, how resources are used, and how defined indexes run. */
const UNOBSERVABLE_SETTINGS = [
  /^(RunInMemory|DataDir|ThrowIfAnyIndexCannotBeOpened|Databases\.MaxIdleTimeInSec)$/i,
  /^(Storage|Memory|Logs|Monitoring|PerformanceHints|TransactionMerger)\./i,
  /^Replication\.(ReplicationMinimalHeartbeat|RetryReplicateAfter|RetryMaxTimeout)InSec$/i,
  /^Indexing\.(RunInMemory|TempPath|Static\.SearchEngineType|MinNumberOfMapAttempts\w+)$/i,
];
const KNOWN_MEMBERS = ['DatabaseName', 'Settings', 'Topology', 'Etag', 'Expiration', 'Indexes'];
const DEFAULTS = { LockMode: 'Unlock', DatabaseState: 'Normal' };

/** What a database record says besides its name and nodes. */
export interface RecordContent {
  settings: Record<string, string>;
  sweepPeriodMs: number | null;
  indexes: IndexDefinition[];
}

export function readRecord(record: Members): RecordContent {
  const atDefault = Object.entries(DEFAULTS).flatMap(([name, value]) => (record.source[name] === value ? name : []));
  const [unknown] = record.othersInUse([...KNOWN_MEMBERS, ...atDefault]);
  if (unknown) throw notModelled(`'${unknown}' in a database record`);
  const expiration = record.object('Expiration');
  return {
    settings: readSettings(new Members(record.object('Settings') ?? {}, 'Settings')),
    sweepPeriodMs: expiration && readSweepPeriod(new Members(expiration, 'Expiration')),
    indexes: Object.values(record.object('Indexes') ?? {}).map(toDefinition),
  };
}

function readSettings(settings: Members): Record<string, string> {
  const isKnown = (key: string): boolean =>
    key.toLowerCase() === DISABLE_GUARDS_SETTING || UNOBSERVABLE_SETTINGS.some((pattern) => pattern.test(key));
  const unknown = settings.othersInUse([]).find((key) => !isKnown(key));
  if (unknown) throw notModelled(`the database setting '${unknown}'`);
  return Object.fromEntries(Object.keys(settings.source).map((key) => [key, settings.text(key) ?? '']));
}

/** The names and values of settings ignore case. */
export function disablesGuards({ settings }: Database): boolean {
  return Object.entries(settings).some(
    ([key, value]) => key.toLowerCase() === DISABLE_GUARDS_SETTING && value.toLowerCase() === 'true',
  );
}

export function recordOf(database: Database): object {
  const { name, settings, documentSweep, recordIndex, firstSite } = database;
  return {
    DatabaseName: name,
    Disabled: false,
    Encrypted: false,
    ...DEFAULTS,
    Settings: settings,
    Topology: topologyOf(database),
    Expiration: documentSweep && { Disabled: false, DeleteFrequencyInSec: documentSweep.periodMs / 1000 },
    Indexes: objectFrom(indexDefinitions(firstSite).map((definition) => [definition.Name, definition])),
    Etag: recordIndex,
  };
}

export function topologyOf({ sites, ids }: Database): object {
  return {
    Members: [...sites.keys()],
    Promotables: [],
    Rehabs: [],
    ReplicationFactor: sites.size,
    DatabaseTopologyIdBase64: ids.group,
    ClusterTransactionIdBase64: ids.transactions,
  };
}
