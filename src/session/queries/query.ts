import { InvalidOperationException, RavenTimeoutException } from '../../errors/index.js';
import { namedError } from '../../http/server-error.js';
import type { DocumentType, EntityType } from '../../mapping/entity-type.js';
import { checkCount } from '../../arguments.js';
import { metadataOf } from '../../operations/metadata.js';
import { camelCased, resultsOf } from '../../operations/replies.js';
import { IdentityMap } from '../identity-map.js';
import { receiveIncludes, trackListed } from '../loading.js';
import type { SessionState } from '../session-state.js';
import type { ServerDocument } from '../tracked-document.js';
import { setMember, type JsonObject } from '../../wire/json.js';
import type { DocumentsReply } from '../../wire/protocol.js';
import { queryBody, type IndexQuery } from '../../query/index-query.js';

/** What the server says of a query's last run. Whatever else it reports is there too, in camelCase. */
export interface QueryStatistics {
  /** The index had not caught up with all writes. */
  isStale: boolean;
  /** The matches before `skip` and `take`. */
  totalResults: number;
  /** The matches that the server passed over, as repeats under `distinct`. */
  skippedResults: number;
  /** How long the server took. */
  durationInMs: number;
  /** The index that answered, such as `Auto/Users/Byname`. */
  indexName: string;
}

type QueryReply = DocumentsReply & { [Name in keyof QueryStatistics as Capitalize<Name>]: QueryStatistics[Name] };

/**
 * What built and hand-written queries share. A method that shapes the query changes this object and returns it.
 * A method that runs it changes nothing, and asks the server anew each time.
 */
export abstract class Query<R> {
  /** @internal */
  protected type?: EntityType<object>;
  /** @internal */
  protected readRow?: (row: JsonObject) => unknown;

  readonly #state: SessionState;
  readonly #parameters: JsonObject = {};
  readonly #statistics = {} as QueryStatistics;
  #skip?: number;
  #take?: number;
  #waitMs?: number;
  #noTracking?: boolean;

  /** @internal */
  constructor(state: SessionState, type?: DocumentType<object>) {
    this.#state = state;
    this.type = state.conventions.useType(type);
  }

  /**
   * Not a property, as logging a query would then show the store's headers and keys.
   * @internal
   */
  protected get state(): SessionState {
    return this.#state;
  }

  /**
   * Gives a value to `$name` in the RQL.
   * @throws InvalidOperationException if it already has one.
   */
  addParameter(name: string, value: unknown): this {
    name = name.replace(/^\$/, '');
    if (Object.hasOwn(this.#parameters, name)) {
      throw new InvalidOperationException(`The parameter ${name} was already added. Use another name.`);
    }
    setMember(this.#parameters, name, this.state.mapper.toJson(value, name));
    return this;
  }

  /** Leaves out the first `count` matches. */
  skip(count: number): this {
    checkCount(count, 'skip');
    this.#skip = count;
    return this;
  }

  /** Gives at most `count` results. */
  take(count: number): this {
    checkCount(count, 'take');
    this.#take = count;
    return this;
  }

  /** Waits until the index has caught up with earlier writes, and fails with a RavenTimeoutException after `timeout` ms. */
  waitForNonStaleResults(timeout?: number | null): this {
    checkCount((this.#waitMs = timeout || this.state.conventions.waitForNonStaleResultsTimeout), 'timeout');
    return this;
  }

  /** Gives new objects, which the session neither knows nor saves. */
  noTracking(): this {
    this.#noTracking = true;
    return this;
  }

  /** Taken for the official client's sake. This client never caches a reply. */
  noCaching(): this {
    return this;
  }

  /** Calls back at once with an object that each run of the query fills. */
  statistics(callback: (statistics: QueryStatistics) => void): this {
    callback(this.#statistics);
    return this;
  }

  /**
   * The results. A document that the session holds comes as that entity, edits included; one that it deleted is left out.
   * @throws InvalidQueryException if the server cannot run the query.
   */
  all(): Promise<R[]> {
    return this.#results();
  }

  /**
   * The first result.
   * @throws InvalidOperationException if there is none.
   */
  first(): Promise<R> {
    return this.#one(1, true) as Promise<R>;
  }

  /** The first result, or null. */
  firstOrNull(): Promise<R | null> {
    return this.#one(1);
  }

  /**
   * The only result.
   * @throws InvalidOperationException if there is none, or more than one.
   */
  single(): Promise<R> {
    return this.#one(2, true) as Promise<R>;
  }

  /**
   * The only result, or null.
   * @throws InvalidOperationException if there is more than one.
   */
  singleOrNull(): Promise<R | null> {
    return this.#one(2);
  }

  /** How many match on the server, whatever `skip` and `take` say. */
  async count(): Promise<number> {
    return (await this.#send(0))[0].TotalResults;
  }

  /** Whether anything matches on the server. */
  async any(): Promise<boolean> {
    return (await this.count()) > 0;
  }

  /** The RQL and parameters that `all` sends, as a DeleteByQueryOperation takes them. */
  getIndexQuery(): IndexQuery {
    return this.#paged(this.#take);
  }

  /** The RQL that `all` sends. */
  toString(): string {
    return this.getIndexQuery().query;
  }

  /**
   * The RQL without its paging.
   * @internal
   */
  protected abstract rql(): string;

  /**
   * Adds a value under a free name, and gives what stands for it in the RQL.
   * @internal
   */
  protected bind(value: unknown, parameters = this.#parameters): string {
    let place = Object.keys(parameters).length;
    while (`p${place}` in parameters) place++;
    parameters[`p${place}`] = this.state.mapper.toJson(value, `p${place}`);
    return `$p${place}`;
  }

  #paged(take?: number): IndexQuery {
    const queryParameters = { ...this.#parameters };
    let query = this.rql();
    if (this.#skip || take !== undefined) {
      query += ` limit ${this.bind(this.#skip, queryParameters)}, ${this.bind(take, queryParameters)}`;
    }
    return { query, queryParameters };
  }

  async #send(take?: number): Promise<[reply: QueryReply, readAt: number]> {
    const indexQuery = this.#paged(take);
    const waitMs = this.#waitMs;
    const [reply, readAt] = await this.state.read({
      method: 'POST',
      path: '/queries',
      body: queryBody(this.state.mapper, indexQuery, waitMs),
      kind: 'read',
      serverWaitMs: waitMs,
      parse: (answer) => resultsOf(answer) && (answer.body as unknown as QueryReply | null),
    });
    if (!reply) throw namedError('IndexDoesNotExistException', `Could not find the index of: ${indexQuery.query}`);
    if (waitMs && reply.IsStale) throw new RavenTimeoutException(`${reply.IndexName} is stale after ${waitMs} ms.`);
    const { Results, Includes, CompareExchangeValueIncludes, ...body } = reply;
    Object.assign(this.#statistics, camelCased({ body }));
    return [reply, readAt];
  }

  async #results(take = this.#take): Promise<R[]> {
    const { state, type, readRow } = this;
    const [reply, readAt] = await this.#send(take);
    const documents = this.#noTracking ? new IdentityMap(state.mapper) : state.documentsForRead();
    receiveIncludes(state, documents, reply, readAt);
    return (reply.Results as JsonObject[]).flatMap((row) => {
      if (readRow) return [readRow(row)];
      const metadata = metadataOf(row);
      if (metadata['@id'] && !metadata['@projection'])
        return trackListed(documents, [row as ServerDocument], readAt, type);
      const { '@metadata': omitted, ...fields } = row;
      return [state.mapper.readValue({ Object: fields }, 'result', type).value];
    }) as R[];
  }

  async #one(take: number, required?: boolean): Promise<R | null> {
    const results = await this.#results(Math.min(take, this.#take ?? take));
    if (results.length > 1) throw new InvalidOperationException('Expected single result, but got more than that.');
    if (required && !results.length) throw new InvalidOperationException('Expected at least one result.');
    return results[0] ?? null;
  }
}

/** A query in hand-written RQL: `session.advanced.rawQuery`. */
export class RawDocumentQuery<R> extends Query<R> {
  readonly #text: string;

  /** @internal */
  constructor(state: SessionState, text: string, type?: DocumentType<object>) {
    super(state, type);
    // A closing comment would swallow the paging.
    this.#text = text.includes('//', text.lastIndexOf('\n') + 1) ? `${text}\n` : text;
  }

  /** @internal */
  protected rql(): string {
    return this.#text;
  }
}
