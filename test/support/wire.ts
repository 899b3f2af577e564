/** Raw HTTP to one server, with no client in between. It shares no code with what it checks. */

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;
export type Json = ReturnType<typeof JSON.parse>;

export interface SendOptions {
  /** Text and bytes go as they are, and anything else as JSON. */
  body?: unknown;
  /** A null value leaves out a header that is sent by default. */
  headers?: Record<string, string | null>;
  signal?: AbortSignal;
}

export interface BatchOptions extends SendOptions {
  query?: string;
}

export interface Reply {
  status: number;
  headers: Headers;
  text: string;
  json: Json;
}

const DEFAULT_HEADERS = { 'Raven-Client-Version': '7.2.0.0', 'Content-Type': 'application/json' };

const WAITING = { WaitForNonStaleResults: true, WaitForNonStaleResultsTimeout: '00:00:15' };

export class Wire {
  constructor(
    private readonly fetch: Fetch,
    readonly url: string,
  ) {}

  async send(method: string, path: string, { body, headers, signal }: SendOptions = {}): Promise<Reply> {
    const response = await this.fetch(this.url + path, {
      method,
      signal,
      redirect: 'manual',
      headers: Object.entries({ ...DEFAULT_HEADERS, ...headers }).filter(([, value]) => value !== null),
      body: toBytes(body),
    });
    const text = await response.text();
    const isJson = text !== '' && response.headers.get('content-type')?.includes('json');
    return { status: response.status, headers: response.headers, text, json: isJson ? JSON.parse(text) : null };
  }

  get(path: string, headers?: SendOptions['headers']): Promise<Reply> {
    return this.send('GET', path, { headers });
  }
}

/** Bytes, because `fetch` would give a string body a content type of its own. */
function toBytes(body: unknown): Buffer | undefined {
  if (body === undefined || Buffer.isBuffer(body)) return body;
  return Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
}

/** Paths are relative to the database. Methods that do not return a `Reply` fail the test if they are refused. */
export class WireDatabase extends Wire {
  constructor(
    fetch: Fetch,
    serverUrl: string,
    readonly name: string,
  ) {
    super(fetch, `${serverUrl}/databases/${name}`);
  }

  batch(commands: object[], { query = '', ...options }: BatchOptions = {}): Promise<Reply> {
    return this.send('POST', `/bulk_docs?${query}`, { body: { Commands: commands }, ...options });
  }

  clusterBatch(commands: object[], options: BatchOptions = {}): Promise<Reply> {
    return this.batch(commands, { body: { Commands: commands, TransactionMode: 'ClusterWide' }, ...options });
  }

  unguardedBatch(commands: object[]): Promise<Reply> {
    return this.clusterBatch(commands, { query: 'disableAtomicDocumentWrites=true' });
  }

  putItem(key: string, index: number | string, body: unknown, query = ''): Promise<Reply> {
    return this.send('PUT', `/cmpxchg?key=${encodeURIComponent(key)}&index=${index}&${query}`, { body });
  }

  deleteItem(key: string, index: number | string, query = ''): Promise<Reply> {
    return this.send('DELETE', `/cmpxchg?key=${encodeURIComponent(key)}&index=${index}&${query}`);
  }

  /** A single-node put. Returns the new change vector. */
  async write(id: string, document: object = {}): Promise<string> {
    return expectStatus(await this.batch([put(id, document)]), 201).Results[0]['@change-vector'];
  }

  /** A guarded put on top of the `loaded` vector. Returns the new change vector. */
  async writeGuarded(id: string, document: object = {}, loaded?: string): Promise<string> {
    const reply = await this.clusterBatch([put(id, document, from(loaded))]);
    return expectStatus(reply, 201).Results[0]['@change-vector'];
  }

  /** A single-node delete. */
  async remove(id: string): Promise<void> {
    expectStatus(await this.batch([del(id)]), 201);
  }

  /** Returns the new item's index. */
  async createItem(key: string, value: unknown = 'value', metadata?: object): Promise<number> {
    const result = expectStatus(await this.putItem(key, 0, { Object: value, '@metadata': metadata }), 200);
    expect(result.Successful).toBe(true);
    return result.Index;
  }

  async removeGuard(id: string): Promise<void> {
    const { Key, Index } = await this.guard(id);
    expect(expectStatus(await this.deleteItem(Key, Index), 200).Successful).toBe(true);
  }

  document(id: string): Promise<Json> {
    return this.first(`/docs?id=${encodeURIComponent(id)}`);
  }

  async vector(id: string): Promise<string> {
    return vectorOf(await this.document(id));
  }

  item(key: string): Promise<Json> {
    return this.first(`/cmpxchg?key=${encodeURIComponent(key)}`);
  }

  guard(id: string): Promise<Json> {
    return this.item(`rvn-atomic/${id}`);
  }

  /** Waits for the index, unless `options` says otherwise. */
  query(text: string, parameters: object | null = null, options: object = WAITING): Promise<Reply> {
    return this.send('POST', '/queries', { body: { Query: text, QueryParameters: parameters, ...options } });
  }

  async rows(text: string, parameters?: object): Promise<Json[]> {
    return expectStatus(await this.query(text, parameters), 200).Results;
  }

  /** The ids that a query finds, in the order of the answer. */
  async find(text: string, parameters?: object): Promise<string[]> {
    return (await this.rows(text, parameters)).map(idOf);
  }

  /** Lets the automatic index of a query catch up, and then keeps all indexes from seeing later writes. */
  async holdIndexes(query: string): Promise<void> {
    await this.rows(query);
    expectStatus(await this.send('POST', '/admin/indexes/stop'), 204);
  }

  async releaseIndexes(): Promise<void> {
    expectStatus(await this.send('POST', '/admin/indexes/start'), 204);
  }

  /** The body of a GET that must succeed. */
  async read(path: string): Promise<Json> {
    return expectStatus(await this.get(path), 200);
  }

  async ids(query = 'startsWith='): Promise<string[]> {
    return (await this.read(`/docs?${query}`)).Results.map(idOf);
  }

  async keys(query = ''): Promise<string[]> {
    return (await this.read(`/cmpxchg?${query}`)).Results.map((item) => item.Key);
  }

  /** Every document and item, to show that a refused request changed nothing. */
  async contents(): Promise<{ documents: Json[]; items: Json[] }> {
    return { documents: (await this.read('/docs?startsWith=')).Results, items: (await this.read('/cmpxchg')).Results };
  }

  private async first(path: string): Promise<Json> {
    const reply = await this.get(path);
    return reply.status === 404 ? null : expectStatus(reply, 200).Results[0];
  }
}

export const EMPTY = { documents: [], items: [] };
export const LONG_AGO = '2001-01-01T00:00:00.0000000Z';
export const FAR_AHEAD = '2999-01-01T00:00:00.0000000Z';
export const TIMESTAMP = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{7}Z$/;

export function put(id: string | null, document: object = {}, members: object = {}): object {
  return { Type: 'PUT', Id: id, ChangeVector: null, Document: document, ...members };
}

export function del(id: string | null, members: object = {}): object {
  return { Type: 'DELETE', Id: id, ChangeVector: null, ...members };
}

export function putItem(key: string, index: number, value: unknown = 'value'): object {
  return { Type: 'CompareExchangePUT', Id: key, Index: index, Document: { Object: value } };
}

export function deleteItem(key: string, index: number): object {
  return { Type: 'CompareExchangeDELETE', Id: key, Index: index };
}

/** The command member that says which version the writer had loaded. */
export function from(vector: string | undefined): object {
  return { OriginalChangeVector: vector };
}

export function inCollection(name: string, document: object = {}): object {
  return { ...document, '@metadata': { '@collection': name } };
}

export function expiring(date: string, document: object = {}): object {
  return { ...document, '@metadata': { '@expires': date } };
}

export function idOf(document: Json): string {
  return document['@metadata']['@id'];
}

export function contentOf(document: Json): Json {
  const { '@metadata': metadata, ...content } = document;
  return content;
}

export function vectorOf(document: Json): string {
  return document['@metadata']['@change-vector'];
}

export function entriesOf(vector: string): { tag: string; etag: number; id: string }[] {
  return vector.split(/, ?/).map((entry) => {
    const match = /^([A-Z]+):(\d+)-([A-Za-z0-9+/]{22})$/.exec(entry);
    if (!match) throw new Error(`'${vector}' is not a change vector.`);
    return { tag: match[1], etag: Number(match[2]), id: match[3] };
  });
}

/** The entry with a reserved tag, or with 'node' the one that a node wrote. */
export function entryOf(vector: string, tag: 'RAFT' | 'TRXN' | 'node') {
  return entriesOf(vector).find((entry) => (tag === 'node' ? !/^(RAFT|TRXN)$/.test(entry.tag) : entry.tag === tag));
}

/** The guard index that a vector carries. */
export function guardIndexOf(vector: string): number | undefined {
  return entryOf(vector, 'TRXN')?.etag;
}

/** Returns the body. A failure shows the server's own words beside the status. */
export function expectStatus(reply: Reply, status: number): Json {
  expect({ status: reply.status, text: reply.text.slice(0, 600) }).toEqual({ status, text: expect.any(String) });
  return reply.json;
}

/** `type` is the last segment of the .NET name, or all of it. Key words must be in both `Message` and `Error`. */
export function expectError(reply: Reply, status: number, type: string, ...keyWords: string[]): Json {
  const body = expectStatus(reply, status);
  expect(type.includes('.') ? body.Type : body.Type.split('.').at(-1)).toBe(type);
  for (const words of keyWords) {
    expect(body.Message).toContain(words);
    expect(body.Error).toContain(words);
  }
  return body;
}

export function expectViolations(reply: Reply, ...violations: object[]): void {
  expect(expectError(reply, 409, 'ClusterTransactionConcurrencyException').ConcurrencyViolations).toEqual(violations);
}

export function guardViolation(id: string, expected: number, actual: number): object {
  return { Type: 'Document', Id: `rvn-atomic/${id}`, Expected: expected, Actual: actual };
}

export function itemViolation(key: string, expected: number, actual: number): object {
  return { Type: 'CompareExchange', Id: key, Expected: expected, Actual: actual };
}
