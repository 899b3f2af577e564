import { guardIndexOf, type Json } from '../support/wire.js';

export interface Request {
  method: string;
  path: string;
  query: Record<string, string[]>;
  headers: Record<string, string>;
  body: Json;
}

/** One way in which our requests differ from the official client's, on purpose. */
export interface Difference {
  ours: string;
  reason: string;
  /** Edits the official client's requests for one program into what ours sends in their place. */
  apply(requests: Request[], program: string): void;
}

const eachRequest = (edit: (request: Request) => unknown) => (requests: Request[]) => requests.forEach(edit);

const eachCommand = (edit: (command: Json) => unknown) => eachRequest(({ body }) => body?.Commands?.forEach(edit));

const only = (name: string, edit: (requests: Request[]) => unknown) => (requests: Request[], program: string) =>
  program === name && edit(requests);

const isTopology = (request: Request) => request.path.endsWith('/topology');

const asTimeSpan = (milliseconds: number | string) => new Date(Number(milliseconds)).toISOString().slice(11, 19);

/** One command for each line of a patch's script, with that line's values numbered from 0. */
function splitPatch(command: Json): Json[] {
  return command.Patch.Script.split('\n').map((line) => {
    const names = [...new Set(line.match(/val_[\d_]+/g))];
    const Script = line.replace(/val_[\d_]+/g, (name) => `val_${names.indexOf(name)}`);
    const Values = Object.fromEntries(names.map((name, place) => [`val_${place}`, command.Patch.Values[name]]));
    return { ...command, Patch: { Script, Values } };
  });
}

/** Applied in this order. */
export const DIFFERENCES: Difference[] = [
  {
    ours: 'asks for JSON in Accept',
    reason: 'a secured server redirects callers that accept HTML to an error page (NET-37)',
    apply: eachRequest(({ headers }) => (headers.accept = 'application/json')),
  },
  {
    ours: 'names the charset of a body',
    reason: 'a proxy then has nothing to guess, and the server takes both forms (DOC-20)',
    apply: eachRequest(({ headers }) => headers['content-type'] && (headers['content-type'] += '; charset=utf-8')),
  },
  {
    ours: 'sends no Content-Type with HEAD',
    reason: 'it has no body',
    apply: eachRequest(({ method, headers }) => method === 'HEAD' && delete headers['content-type']),
  },
  {
    ours: 'sends no Client-Configuration-Etag',
    reason: 'it takes no conventions from the server (NET-18)',
    apply: eachRequest(({ headers }) => delete headers['client-configuration-etag']),
  },
  {
    ours: 'does not tag the first request for a topology, or quote an etag in it',
    reason: "the tags only label the server's log, and there is no topology yet to be outdated (NET-1)",
    apply: (requests) => {
      for (const { query, headers } of requests.filter(isTopology)) {
        delete query['first-topology-update'];
        delete query.applicationIdentifier;
        delete headers['topology-etag'];
        delete headers['cluster-topology-etag'];
      }
    },
  },
  {
    ours: 'sends no If-None-Match and no loadHash',
    reason: 'it keeps no HTTP cache, which is all that they serve (DOC-3, DOC-7)',
    apply: eachRequest(({ query, headers }) => delete headers['if-none-match'] && delete query.loadHash),
  },
  {
    ours: 'sends no ETag when it creates a database',
    reason: 'the official client\'s "undefined" counts as absent (NET-7)',
    apply: eachRequest(({ headers }) => headers.etag === '"undefined"' && delete headers.etag),
  },
  {
    ours: 'sends no lastRangeAt for its first HiLo range',
    reason: 'there was no last range, and the size is 32 either way (ID-12)',
    apply: eachRequest(({ query }) => query.lastRangeAt?.[0].startsWith('1970-') && delete query.lastRangeAt),
  },
  {
    ours: 'says so when guards are on',
    reason: "a server's configuration could otherwise turn them off unseen (CT-2)",
    apply: eachRequest(({ query, body }) => body?.TransactionMode && (query.disableAtomicDocumentWrites ??= ['false'])),
  },
  {
    ours: 'always spells a null ChangeVector, and never a null OriginalChangeVector',
    reason: 'null and absent mean the same, so it keeps to one form of each (DOC-26, CT-4)',
    apply: eachCommand((command) => {
      if (command.Type === 'PUT') command.ChangeVector ??= null;
      if (command.OriginalChangeVector === null) delete command.OriginalChangeVector;
    }),
  },
  {
    ours: 'sends OriginalChangeVector before it has seen a Raven-Server-Version',
    reason: 'every supported server knows it, and without it guards go unchecked (CT-7)',
    apply: only('check single documents', (requests) => {
      for (const command of requests.at(-1).body.Commands) command.OriginalChangeVector ??= command.ChangeVector;
    }),
  },
  {
    ours: 'adds no empty @nested-object-types to a loaded document',
    reason: 'a save changes only what the program changed',
    apply: eachCommand(({ Document }) => {
      const metadata = Document?.['@metadata'];
      const wasLoaded = metadata?.['@id'] !== undefined;
      if (wasLoaded && Object.keys(metadata['@nested-object-types'] ?? {}).length === 0)
        delete metadata['@nested-object-types'];
    }),
  },
  {
    ours: 'leaves the metadata that the server owns out of a put',
    reason: 'the server discards it (DOC-43)',
    apply: eachCommand(({ Document }) => {
      for (const name of ['@id', '@change-vector', '@last-modified', '@flags']) delete Document?.['@metadata']?.[name];
    }),
  },
  {
    ours: 'asks only for the ids that the session does not hold',
    reason: 'the session would ignore the others in the reply',
    apply: only('load several, some of them held already', (requests) => requests.at(-1).query.id.shift()),
  },
  {
    ours: 'refreshes with txMode in a cluster-wide session',
    reason: "the vector may lack the guard's index otherwise, and the next save would fail (CT-45)",
    apply: only('refresh in both modes', (requests) => (requests.at(-1).query.txMode ??= ['ClusterWide'])),
  },
  {
    ours: 'reads the vector again before it saves, cluster-wide, an unguarded document from a prefix load',
    reason: "prefix loads ignore txMode, so the vector may lack the guard's index (CT-37, CT-42)",
    apply: only('save cluster-wide what was loaded by prefix', (requests) => {
      const query = { id: ['users/1'], txMode: ['ClusterWide'], metadataOnly: ['true'] };
      requests.splice(-1, 0, { ...requests.at(-2), query });
    }),
  },
  {
    ours: 'checks ids that were read as missing in WritesAndReads',
    reason: 'their absence was read too, as the .NET client has it (DOC-34)',
    apply: only('check reads optimistically', (requests) => {
      requests.at(-1).body.Commands.at(-1).TrackedEntities['users/missing'] = '';
    }),
  },
  {
    ours: 'sends Known-Raft-Index with compare-exchange operations',
    reason: "an operation must see what the store's sessions have saved, on any node (CT-50, CT-51)",
    apply: only('use compare-exchange operations', (requests) => {
      const known = requests.find(({ headers }) => headers['known-raft-index']).headers['known-raft-index'];
      for (const { path, headers } of requests) if (path.endsWith('/cmpxchg')) headers['known-raft-index'] ??= known;
    }),
  },
  {
    ours: "raises Known-Raft-Index to the guard's index when it saves a guarded document",
    reason: 'a node that lags would fail the guard check, as the Java client has it (AG-24, CT-53)',
    apply: only('store, change and delete single-node', (requests) => {
      const { headers, body } = requests.find((request) => request.body?.Commands[0].Id === 'guarded/1');
      headers['known-raft-index'] ??= String(guardIndexOf(body.Commands[0].OriginalChangeVector));
    }),
  },
  {
    ours: 'sends no queryHash and no addTimeSeriesNames',
    reason: 'it keeps no HTTP cache and reads no time series (QRY-1)',
    apply: eachRequest(({ query }) => delete query.queryHash && delete query.addTimeSeriesNames),
  },
  {
    ours: 'writes a wait for an index as a time span',
    reason: 'that is the form that the server declares, and a bare number in a URL would count days (NET-22)',
    apply: eachRequest(({ query, body }) => {
      if (query.staleTimeout) query.staleTimeout = query.staleTimeout.map(asTimeSpan);
      if (body?.WaitForNonStaleResults)
        body.WaitForNonStaleResultsTimeout = asTimeSpan(body.WaitForNonStaleResultsTimeout);
    }),
  },
  {
    ours: 'selects no nested types with distinct',
    reason: 'they would set equal values apart (QRY-6)',
    apply: only('query distinct values', (requests) => {
      const { body } = requests.at(-1);
      body.Query = body.Query.replace(/, @metadata\.@nested-object-types as \w+/, '');
    }),
  },
  {
    ours: 'leaves out the unset options of a delete by query',
    reason: 'empty means unset (QRY-20)',
    apply: eachRequest(({ query }) => {
      for (const name of ['allowStale', 'details']) if (query[name]?.[0] === '') delete query[name];
    }),
  },
  {
    ours: 'sends a command for each patch',
    reason: 'they run in order in one transaction, so joining scripts and renaming values gains nothing (DOC-21)',
    apply: only('patch', (requests) => {
      for (const { body } of requests) if (body?.Commands) body.Commands = body.Commands.flatMap(splitPatch);
    }),
  },
  {
    ours: 'quotes the field names in a patch',
    reason: 'a name then stays a name, and cannot become script (DOC-51)',
    apply: eachCommand(({ Patch }) => Patch && (Patch.Script = Patch.Script.replace(/this\.(\w+)/g, 'this["$1"]'))),
  },
];
