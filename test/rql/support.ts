import { createRavenServer } from 'ravenkit/mocks';
import { sender } from '../server/wire.js';

export const INVALID_QUERY = 'Raven.Client.Exceptions.InvalidQueryException';

/** A server whose `shop` database holds these documents, written in order. `users/1` goes into `Users`. */
export async function shopWith(documents = {}, options = {}) {
  const server = createRavenServer({ databases: ['shop'], ...options });
  const send = sender(server);

  /** Content given as JSON text keeps the digits of its numbers. */
  const put = async (id, content) => {
    const collection = id[0].toUpperCase() + id.slice(1, id.indexOf('/'));
    const metadata = { '@collection': collection, ...content['@metadata'] };
    const body =
      typeof content === 'string'
        ? `${content.slice(0, -1)},"@metadata":${JSON.stringify(metadata)}}`
        : { ...content, '@metadata': metadata };
    expect((await send('PUT', `/docs?id=${encodeURIComponent(id)}`, body)).status).toBe(201);
  };
  const putItem = (key, value) => send('PUT', `/cmpxchg?key=${encodeURIComponent(key)}&index=0`, { Object: value });
  const query = (Query, QueryParameters = null, more = {}) =>
    send('POST', '/queries?queryHash=1', { Query, QueryParameters, ...more });
  const results = async (text, parameters?) => {
    const { json } = await query(text, parameters);
    if (json.Message) throw new Error(`${text}: ${json.Message}`);
    return json.Results;
  };
  const ids = async (text, parameters?) => (await results(text, parameters)).map((row) => row['@metadata']['@id']);
  const rows = async (text, parameters?) =>
    (await results(text, parameters)).map(({ '@metadata': metadata, ...row }) => row);
  /** The message of the InvalidQueryException that the query must end in. */
  const refusal = async (text, parameters?) => {
    const { status, json } = await query(text, parameters);
    expect({ status, type: json.Type }).toEqual({ status: 500, type: INVALID_QUERY });
    return json.Message;
  };

  for (const [id, content] of Object.entries(documents)) await put(id, content);
  return { server, send, put, putItem, query, ids, rows, refusal };
}

/** Stores each value as field `f` of a document, and gives a function that tells which of them a query finds. */
export async function fieldWith(...values) {
  const shop = await shopWith(
    Object.fromEntries(values.map((f, i) => [`things/${String(i).padStart(2, '0')}`, { f }])),
  );
  return async (clauses, parameters?) => (await shop.rows(`from Things ${clauses}`, parameters)).map(({ f }) => f);
}
