import { stringifyJson, type JsonValue } from '../../src/wire/json.js';
import { lowerKey } from '../../src/wire/keys.js';
import type { Database, Site } from '../engine/database.js';
import { ErrorType, ServerError } from '../engine/errors.js';
import { takePage } from '../engine/sorted-keys.js';
import { findDefinition, indexDefinitions, sameContent, type IndexDefinition } from '../rql/index-definitions.js';
import { noteIndexUse } from '../rql/matching.js';
import { empty, json } from './answers.js';
import { Members, readJsonBody } from './body.js';
import { throughRaft } from './consensus.js';
import type { Answer, DatabaseContext, Outcome, Routes } from './route.js';

const INDEX_NAME = /^[\p{L}\p{N}_/.-]{1,256}$/u;

export const indexRoutes: Routes<DatabaseContext> = {
  'PUT /admin/indexes': put,

  'PUT /indexes': put,

  'GET /indexes': (context) => {
    const namesOnly = context.parameters.boolean('namesOnly');
    return listing(context, (definitions) =>
      takePage(definitions, context.parameters.page()).map((definition) => (namesOnly ? definition.Name : definition)),
    );
  },

  'DELETE /indexes': (context) => {
    const { site, parameters } = context;
    const key = lowerKey(parameters.requiredText('name'));
    const remove = (index: number): boolean => {
      const existed = site.database.indexes.delete(key);
      if (existed) noteRecordChange(site, index);
      return existed;
    };
    return throughRaft(context, 'index deletion', remove, (existed) => empty(existed ? 204 : 404));
  },

  'POST /indexes/has-changed': ({ site, request }) => {
    const definition = toDefinition(readJsonBody(request));
    const stored = findDefinition(site, definition.Name);
    return json({ Changed: !stored || !sameContent(stored, definition) });
  },

  'GET /indexes/stats': (context) =>
    listing(context, (definitions) =>
      definitions.map((definition) => ({
        ...summary(context.site, definition),
        Status: status(context.site),
        ErrorsCount: 0,
        Collections: {},
      })),
    ),

  'GET /indexes/errors': (context) =>
    listing(context, (definitions) => definitions.map(({ Name }) => ({ Name, Errors: [] }))),

  'DELETE /indexes/errors': () => empty(204),

  'GET /indexes/status': ({ site }) => {
    const Status = status(site);
    return json({ Status, Indexes: indexDefinitions(site).map(({ Name }) => ({ Name, Status })) });
  },

  'POST /admin/indexes/stop': (context) => switchIndexing(context, 'hold'),

  'POST /admin/indexes/start': (context) => switchIndexing(context, 'release'),
};

/** The `Indexes` of the database's statistics. */
export function indexStatistics(site: Site): object[] {
  return indexDefinitions(site).map((definition) => summary(site, definition));
}

function summary(site: Site, { Name, Type, State, LockMode, Priority }: IndexDefinition): object {
  noteIndexUse(site);
  return {
    Name,
    Type,
    IsStale: site.indexing.isStale(),
    State: State ?? 'Normal',
    LockMode: LockMode ?? 'Unlock',
    Priority: Priority ?? 'Normal',
  };
}

function status({ environment, database, indexing }: Site): string {
  environment.journal.touch('read', 'index', database.name);
  return indexing.isHeld ? 'Paused' : 'Running';
}

/** Describes the indexes that the request names, or all of them. */
function listing({ site, parameters }: DatabaseContext, describe: (found: IndexDefinition[]) => unknown[]): Answer {
  const names = parameters.all('name').filter((name) => name !== '');
  const named = names.flatMap((name) => findDefinition(site, name) ?? []);
  if (named.length < names.length) return empty(404);
  return json({ Results: describe(names.length > 0 ? named : indexDefinitions(site)) });
}

function put(context: DatabaseContext): Outcome {
  const { site, request } = context;
  const body = Members.ofBody(request);
  const definitions = (body.array('Indexes') ?? body.missing('Indexes')).map(toDefinition);
  const store = (index: number): object[] => {
    storeDefinitions(site.database, definitions);
    noteRecordChange(site, index);
    return definitions.map(({ Name }) => ({ Index: Name, RaftCommandIndex: index }));
  };
  return throughRaft(context, 'index definition', store, (Results) => json({ Results }, 201));
}

export function storeDefinitions({ indexes }: Database, definitions: readonly IndexDefinition[]): void {
  for (const definition of definitions) indexes.set(lowerKey(definition.Name), stringifyJson(definition));
}

export function toDefinition(value: JsonValue): IndexDefinition {
  const members = new Members(value, 'an index definition');
  const [Name, Maps] = [members.text('Name') ?? members.missing('Name'), members.texts('Maps') ?? []];
  if (!INDEX_NAME.test(Name)) {
    const rule = "up to 256 letters, digits, '_', '-', '.' and '/'";
    throw new ServerError(ErrorType.Argument, `'${Name}' is not a valid index name. Use ${rule}.`);
  }
  if (Maps.length === 0) throw new ServerError(ErrorType.Argument, `Index '${Name}' has no map. Add one to 'Maps'.`);
  const language = /^\s*(from\s|docs\b|timeSeries\.[A-Z]|counters\.[A-Z])/.test(Maps[0] ?? '') ? '' : 'JavaScript';
  return { ...members.source, Name, Maps, Type: `${language}Map${members.text('Reduce') ? 'Reduce' : ''}` };
}

function noteRecordChange({ database, environment }: Site, index: number): void {
  database.recordIndex = index;
  environment.journal.touch('write', 'settings', database.name);
}

function switchIndexing({ site, parameters }: DatabaseContext, action: 'hold' | 'release'): Answer {
  parameters.refuse(['name', 'type']);
  site.indexing[action]();
  site.environment.journal.touch('write', 'index', site.database.name);
  return empty(204);
}
