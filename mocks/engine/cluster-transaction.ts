import { GUARD_PREFIX, isGuardKey } from '../../src/wire/keys.js';
import type { BatchReply, BatchResult, ViolationEntry } from '../../src/wire/protocol.js';
import { deliverClusterWrite } from './cluster-writes.js';
import type { ClusterCommand, Delete, DeleteItem, Put, PutItem } from './commands.js';
import { checkKeyLength, isExpired } from './compare-exchange.js';
import type { Site } from './database.js';
import { liveDocument } from './document.js';
import { ErrorType, ServerError } from './errors.js';
import { guardEntry, guardIndexOf, guardValue, itemClash } from './guards.js';
import type { RaftLog } from './raft-log.js';
import { noteSaveWithoutGuard, refusesUnguardedChange, replacesExpiredGuard } from './rules.js';
import { checkId } from './single-node.js';
import { protectTestData } from './test-data.js';

const FAILED = 'Failed to execute cluster transaction, so none of it was written:';

interface Transaction {
  site: Site;
  documents: (Put | Delete)[];
  items: (PutItem | DeleteItem)[];
  guarded: boolean;
}

/** All that is needed to describe a committed transaction again, should its request be repeated. */
interface Commit {
  index: number;
  countBefore: number;
  lastModified: string;
}

/** Compares every item and guard, then writes everything or nothing. */
export function runClusterTransaction(
  site: Site,
  raft: RaftLog,
  request: { commands: readonly ClusterCommand[]; guarded: boolean; requestId: string | undefined },
): BatchReply {
  const transaction: Transaction = { site, documents: [], items: [], guarded: request.guarded };
  for (const command of request.commands) {
    validate(command, request.guarded);
    if (command.type === 'PUT' || command.type === 'DELETE') transaction.documents.push(command);
    else transaction.items.push(command);
  }
  const commit = raft.run('cluster transaction', request.requestId, (index) => execute(transaction, index));
  return { Results: describe(transaction, commit), TransactionIndex: commit.index };
}

function validate(command: ClusterCommand, guarded: boolean): void {
  const { id, type } = command;
  const refusal = (message: string): ServerError => new ServerError(ErrorType.RachisApply, message);
  if (id.trim() === '') throw refusal(`A ${type} command needs an id as part of cluster transaction. Give it one.`);
  if (id.endsWith('|') || id.endsWith('/')) {
    throw refusal(`Document id ${id} cannot end with '|' or '/' as part of cluster transaction. Give the whole id.`);
  }
  if (type === 'DELETE' && command.prefixed) {
    throw refusal(`Deleting by prefix ('${id}') is not supported as part of cluster transaction. Delete each id.`);
  }
  if (type === 'PUT') checkId(id);
  if (guarded && type === 'PUT') checkKeyLength(GUARD_PREFIX + id);
  if (guarded && type !== 'PUT' && type !== 'DELETE' && isGuardKey(id)) {
    throw new ServerError(
      ErrorType.InvalidKey,
      `You cannot manipulate the atomic guard '${id}' via the cluster-wide session. Change its document instead.`,
    );
  }
}

function loadedVector({ originalVector, expectedVector }: Put | Delete): string | null {
  return originalVector ?? expectedVector;
}

function guardCommand(site: Site, command: Put | Delete): PutItem | DeleteItem {
  const id = GUARD_PREFIX + command.id;
  const vector = loadedVector(command);
  const index = guardIndexOf(site, vector);
  if (command.type === 'PUT') {
    return { type: 'CompareExchangePUT', id, index, value: guardValue(command.id, command.body.expires) };
  }
  // A delete by id alone takes the guard as it finds it.
  return { type: 'CompareExchangeDELETE', id, index: vector === null ? (site.items.get(id)?.index ?? 0) : index };
}

function execute(transaction: Transaction, index: number): Commit {
  const { site, documents, items, guarded } = transaction;
  const guards = guarded ? documents.map((command) => guardCommand(site, command)) : [];
  const violations = [...compare(site, items, 'CompareExchange'), ...compare(site, guards, 'Document')];
  if (violations.length > 0) throw indexMismatch(site, violations);
  if (guarded) checkLoadedVersions(site, documents);
  for (const command of documents) if (command.type === 'PUT') protectTestData(site, command);

  for (const command of items) exchange(site, command, index);
  for (const command of guards) exchangeGuard(site, command, index);

  const { database, environment } = site;
  const commit = { index, countBefore: database.transactionCount, lastModified: environment.clock.timestamp() };
  database.transactionCount += documents.length;
  documents.forEach((command, place) => {
    const write = {
      id: command.id,
      vector: vectorAt(transaction, commit, place),
      lastModified: commit.lastModified,
      writtenBy: environment.journal.request,
      body: command.type === 'PUT' ? command.body : null,
    };
    for (const member of database.sites.values()) deliverClusterWrite(member, write);
  });
  return commit;
}

function compare(site: Site, commands: (PutItem | DeleteItem)[], type: ViolationEntry['Type']): ViolationEntry[] {
  const violations: ViolationEntry[] = [];
  for (const command of commands) {
    const item = site.items.get(command.id);
    if ((item?.index ?? 0) === command.index) continue;
    if (command.type === 'CompareExchangePUT' && isExpired(item, site.environment.clock.now())) continue;
    violations.push({ Type: type, Id: command.id, Expected: command.index, Actual: item?.index ?? -1 });
  }
  return violations;
}

function checkLoadedVersions(site: Site, documents: (Put | Delete)[]): void {
  const loaded = documents.filter((command) => loadedVector(command));
  const stale = loaded.filter((command) => refusesUnguardedChange(site, command.id, loadedVector(command) ?? ''));
  if (stale.length > 0) throw vectorMismatch(site, stale);
  for (const { id } of loaded) noteSaveWithoutGuard(site, id);
}

/** A command whose index no longer matches is skipped without a word, as RavenDB skips it. */
function exchange({ items }: Site, command: PutItem | DeleteItem, index: number): boolean {
  return command.type === 'CompareExchangePUT'
    ? items.put(command.id, command.value, command.index, index).successful
    : items.delete(command.id, command.index, index).successful;
}

function exchangeGuard(site: Site, command: PutItem | DeleteItem, index: number): void {
  if (exchange(site, command, index) || command.type !== 'CompareExchangePUT') return;
  const guard = site.items.get(command.id);
  if (guard?.index !== index && replacesExpiredGuard(site, command.id.slice(GUARD_PREFIX.length), guard)) {
    site.items.set(command.id, command.value, index);
  }
}

function vectorAt({ site, guarded }: Transaction, commit: Commit, place: number): string {
  const raftEntry = `RAFT:${commit.countBefore + place + 1}-${site.database.ids.group}`;
  return guarded ? `${raftEntry},${guardEntry(site, commit.index)}` : raftEntry;
}

function describe(transaction: Transaction, commit: Commit): BatchResult[] {
  const { index, lastModified } = commit;
  const documents = transaction.documents.map(({ type, id }, place): BatchResult => {
    const vector = vectorAt(transaction, commit, place);
    return type === 'PUT'
      ? { Type: type, '@id': id, '@change-vector': vector, '@last-modified': lastModified }
      : { Type: type, Id: id, '@change-vector': vector, '@last-modified': lastModified };
  });
  return [...documents, ...transaction.items.map(({ type, id }) => ({ Type: type, Key: id, Index: index }))];
}

function explain(site: Site, { Type: type, Id: key, Expected: expected, Actual: actual }: ViolationEntry): string {
  const indexes = `index does not match (expected ${expected}, found ${actual < 0 ? 'no item' : actual})`;
  if (type === 'CompareExchange') return `Concurrency check failed: compare-exchange item '${key}' ${indexes}.`;
  const id = key.slice(GUARD_PREFIX.length);
  const outlivedDocument = expected === 0 && !liveDocument(site.replica.read(id));
  const cause = outlivedDocument
    ? `Document '${id}' was deleted outside a guarded transaction, which left its guard behind. ` +
      'Load the id in the same session before storing it.'
    : expected === 0
      ? `Document '${id}' was stored by another session.`
      : `Document '${id}' or its guard changed after it was loaded.`;
  return `Concurrency check failed: atomic guard '${key}' ${indexes}. ${cause}`;
}

function indexMismatch(site: Site, violations: ViolationEntry[]): ServerError {
  return new ServerError(
    ErrorType.ClusterTransactionConcurrency,
    [FAILED, ...violations.map((violation) => explain(site, violation))].join('\n'),
    { ConcurrencyViolations: violations },
    violations.map(({ Id: key, Expected: expected }) => itemClash(site.items, key, expected)),
  );
}

function vectorMismatch(site: Site, commands: (Put | Delete)[]): ServerError {
  const clashes = commands.map((command) => {
    const version = site.replica.read(command.id);
    const found = liveDocument(version)?.vector ?? null;
    return { key: command.id, expected: loadedVector(command), found, changedBy: version?.writtenBy ?? null };
  });
  const violations = clashes.map(({ key, expected }): ViolationEntry => {
    const Id = GUARD_PREFIX + key;
    return { Type: 'Document', Id, Expected: guardIndexOf(site, expected), Actual: site.items.peek(Id)?.index ?? -1 };
  });
  const lines = clashes.map(
    ({ key, expected, found }) =>
      `Concurrency check failed: document '${key}' was loaded with change vector ${expected}, ` +
      `but ${found === null ? 'has been deleted' : `now has ${found}`}. Load it again and retry.`,
  );
  const [first] = clashes;
  const fields = { Id: first?.key, ExpectedChangeVector: first?.expected, ActualChangeVector: first?.found };
  return new ServerError(
    ErrorType.ClusterTransactionConcurrency,
    [FAILED, ...lines].join('\n'),
    { ...fields, ConcurrencyViolations: violations },
    clashes,
  );
}
