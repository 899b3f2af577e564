import { createRavenServer } from 'ravenkit/mocks';
import { listenTo } from '../listener/helpers.js';

export const MARKUP = '<img src=x onerror="window.ran=1"></script><b>&amp;#?%+';

/** A listening server with the database `shop`, and short ways to write to it in process. */
export async function openShop(options = {}) {
  const server = createRavenServer({ databases: ['shop'], onDivergence: () => {}, ...options });
  const listener = await listenTo(server);

  const call = async (method, path, body = undefined, { node = 0, database = 'shop' } = {}) => {
    const url = `${server.urls[node]}/databases/${database}${path}`;
    const text = typeof body === 'object' ? JSON.stringify(body) : body;
    const reply = await server.handle({ method, url, headers: { 'raven-client-version': '7.2.0' }, body: text });
    return { status: reply.status, json: reply.body && JSON.parse(reply.body), number: server.requests.at(-1).number };
  };
  const batch = (Commands, others = {}) => call('POST', '/bulk_docs', { Commands, ...others });

  return {
    server,
    ...listener,
    call,
    batch,
    put: (id, content = user(), where = {}) => call('PUT', `/docs?id=${encodeURIComponent(id)}`, content, where),
    remove: (id) => call('DELETE', `/docs?id=${encodeURIComponent(id)}`),
    putItem: (key, value, metadata = {}) =>
      call('PUT', `/cmpxchg?key=${encodeURIComponent(key)}&index=0`, { Object: value, '@metadata': metadata }),
    putGuarded: (Id, Document = user(), OriginalChangeVector = undefined) =>
      batch([{ Type: 'PUT', Id, Document, OriginalChangeVector }], { TransactionMode: 'ClusterWide' }),
    putUsers: (count) =>
      batch(
        Array.from({ length: count }, (_, n) => ({
          Type: 'PUT',
          Id: userId(n),
          Document: user({ name: `User ${n}.` }),
        })),
      ),
    vectorOf: (id) => server.database('shop').document(id)['@metadata']['@change-vector'],
    inSeconds: (seconds) => new Date(server.clock.now() + seconds * 1000).toISOString(),
    ask: async (route, query = {}) => {
      const response = await fetch(`${listener.url}/_ravenkit/${route}?${new URLSearchParams(query)}`);
      return (await response.json()).value;
    },
  };
}

export function user(fields = {}, metadata = {}) {
  return { ...fields, '@metadata': { '@collection': 'Users', ...metadata } };
}

export function userId(number) {
  return `users/${String(number).padStart(6, '0')}`;
}

/** Two sessions save what they both loaded. */
export async function loseRace(shop, id = 'users/ann') {
  await shop.putGuarded(id);
  const loaded = shop.vectorOf(id);
  const winner = await shop.putGuarded(id, user({ name: 'Winner' }), loaded);
  const loser = await shop.putGuarded(id, user({ name: 'Loser' }), loaded);
  return { winner, loser, expected: /TRXN:(\d+)/.exec(loaded)[1], found: String(winner.json.TransactionIndex) };
}
