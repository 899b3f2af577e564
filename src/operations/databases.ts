import { InvalidArgumentException } from '../errors/index.js';
import { formatTimeSpan } from '../wire/time-span.js';
import { checkCount, checkOptions, checkText, isList } from '../arguments.js';
import { Operation, type OperationContext } from './operation.js';
import { camelCased } from './replies.js';

/** The description of a new database. */
export interface DatabaseRecord {
  /** Compared without regard to case. */
  databaseName: string;
  /** RavenDB configuration keys for this database. */
  settings?: Record<string, string>;
  /** The tags of the nodes that hold it, or how many should. */
  topology?: {
    /** Node tags, such as `'A'`. */
    members?: string[];
    /** How many nodes, if the server is to pick them. */
    replicationFactor?: number;
  };
}

/** The result of {@link CreateDatabaseOperation}. */
export interface DatabasePutResult {
  /** The index of the cluster command that created it. */
  raftCommandIndex: number;
  /** Its name. */
  name: string;
  /** The tags of the nodes that hold it. */
  topology: {
    /** Node tags, such as `'A'`. */
    members: string[];
  };
  /** The URLs of those nodes. */
  nodesAddedTo: string[];
}

/**
 * Creates a database. `send` rejects with a ConcurrencyException if it already exists.
 *
 * @throws InvalidArgumentException from `send`, if the record has no name.
 * @example
 * ```ts
 * import { CreateDatabaseOperation, DocumentStore } from 'ravenkit';
 *
 * const store = new DocumentStore('http://127.0.0.1:8080', 'shop');
 * await store.maintenance.server.send(new CreateDatabaseOperation({ databaseName: 'shop' }));
 * ```
 */
export class CreateDatabaseOperation extends Operation<DatabasePutResult> {
  /** `replicationFactor` is the number of nodes that hold the database: by default the record's, or 1. */
  constructor(
    private readonly record: DatabaseRecord,
    private readonly replicationFactor?: number,
  ) {
    super();
  }

  /** @internal */
  async run(context: OperationContext): Promise<DatabasePutResult> {
    checkText(this.record?.databaseName, "The name in a record such as { databaseName: 'shop' }");
    const { databaseName, topology } = this.record;
    const replicationFactor = this.replicationFactor || topology?.replicationFactor || 1;
    checkCount(replicationFactor, 'replicationFactor');
    const result = await context.execute({
      method: 'PUT',
      scope: 'server',
      path: '/admin/databases',
      query: [
        ['name', databaseName],
        ['replicationFactor', replicationFactor],
      ],
      body: JSON.stringify(raiseInitials({ ...this.record, topology: topology && raiseInitials(topology) })),
      kind: 'raft',
      parse: camelCased<DatabasePutResult>,
    });
    context.forgetDatabase(databaseName);
    return result;
  }
}

/** What {@link DeleteDatabasesOperation} deletes. */
export interface DeleteDatabasesParameters {
  /** At least one name. An unknown one is not an error. */
  databaseNames: readonly string[];
  /** Removes the files on disk too. */
  hardDelete: boolean;
  /** The tags of the nodes to remove them from. All by default. */
  fromNodes?: string | readonly string[];
  /** How many milliseconds the server waits for the nodes to confirm. */
  timeToWaitForConfirmation?: number;
}

/** The result of {@link DeleteDatabasesOperation}. */
export interface DeleteDatabaseResult {
  /** The index of the cluster command that deleted them. */
  raftCommandIndex: number;
  /** The deletions that were not yet confirmed. */
  pendingDeletes: string[];
}

/**
 * Deletes databases with their documents and compare-exchange items.
 * @throws InvalidArgumentException from `send`, if there is no name, or a parameter is unknown.
 */
export class DeleteDatabasesOperation extends Operation<DeleteDatabaseResult> {
  /** Takes the names, and whether the files go too. */
  constructor(private readonly parameters: DeleteDatabasesParameters) {
    super();
  }

  /** @internal */
  async run(context: OperationContext): Promise<DeleteDatabaseResult> {
    // With `fromNodes` misspelt, the database would go from every node.
    checkOptions(this.parameters, 'The operation', [
      'databaseNames',
      'hardDelete',
      'fromNodes',
      'timeToWaitForConfirmation',
    ]);
    const { databaseNames, hardDelete, fromNodes, timeToWaitForConfirmation: waitMs } = this.parameters;
    if (!isList(databaseNames) || databaseNames.length === 0) {
      throw new InvalidArgumentException('Database names must be provided, as an array in databaseNames.');
    }
    for (const name of databaseNames) checkText(name, 'Each of databaseNames');
    checkCount(waitMs ?? 0, 'timeToWaitForConfirmation');
    const result = await context.execute({
      method: 'DELETE',
      scope: 'server',
      path: '/admin/databases',
      body: JSON.stringify({
        DatabaseNames: databaseNames,
        HardDelete: hardDelete,
        FromNodes: typeof fromNodes === 'string' ? [fromNodes] : fromNodes,
        TimeToWaitForConfirmation: waitMs === undefined ? undefined : formatTimeSpan(waitMs),
      }),
      kind: 'raft',
      serverWaitMs: waitMs,
      parse: camelCased<DeleteDatabaseResult>,
    });
    for (const name of databaseNames) context.forgetDatabase(name);
    return result;
  }
}

function raiseInitials(object: object): object {
  return Object.fromEntries(
    Object.entries(object).map(([key, value]) => [key.charAt(0).toUpperCase() + key.slice(1), value]),
  );
}
