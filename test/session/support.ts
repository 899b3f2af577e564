import { Collection } from 'ravenkit';
import { createRavenServer } from 'ravenkit/mocks';

@Collection('Users')
export class User {
  id?: string;
  constructor(public name = '') {}
}

/** A store on a fresh server, with a tap between the two that records requests and can hold or rewrite one. */
export function setUp(storeOptions = {}) {
  const server = createRavenServer({ databases: ['shop'], rules: 'server' });
  const sent = [];
  const taps = [];

  async function adapter(config) {
    const headers = Object.fromEntries(Object.entries(config.headers).map(([k, v]) => [k.toLowerCase(), String(v)]));
    const request = { method: config.method.toUpperCase(), url: config.url, headers, body: config.data };
    const url = new URL(request.url);
    if (!url.pathname.endsWith('/topology')) {
      const path = url.pathname.replace('/databases/shop', '');
      sent.push({ ...request, path, query: url.searchParams, json: request.body && JSON.parse(request.body) });
    }
    const place = taps.findIndex(({ match }) => request.url.includes(match));
    const forward = (changes = {}) => server.handle({ ...request, ...changes });
    const reply = await (place < 0 ? forward() : taps.splice(place, 1)[0].run(request, forward));
    return { status: reply.status, statusText: '', headers: reply.headers, data: reply.body, config };
  }

  const store = server.createStore('shop', { adapter, ...storeOptions });
  const other = server.createStore('shop');

  /** Passes the next request whose URL contains `match` through `run`. */
  const intercept = (match, run) => void taps.push({ match, run });

  return {
    server,
    store,
    other,
    sent,
    intercept,
    database: server.database('shop'),
    open: (options = {}) => store.openSession(options),
    openClusterWide: (options = {}) => store.openSession({ transactionMode: 'ClusterWide', ...options }),
    lastCommands: () => sent.findLast(({ path }) => path === '/bulk_docs').json.Commands,

    /** Lets the next matching request run on the server, and keeps its reply back until `release`. */
    holdReply(match) {
      let arrive, release;
      const served = new Promise((resolve) => (arrive = resolve));
      const released = new Promise((resolve) => (release = resolve));
      intercept(match, async (_request, forward) => {
        const reply = await forward();
        arrive();
        await released;
        return reply;
      });
      return { served, release };
    },

    /** Writes users by id through another store. A null name deletes. */
    async write(names, transactionMode = 'SingleNode') {
      const session = other.openSession({ transactionMode });
      for (const [id, name] of Object.entries(names)) {
        const known = transactionMode === 'ClusterWide' && (await session.load(id, User));
        if (name === null) await session.delete(id);
        else if (known) known.name = name;
        else await session.store(new User(name), id);
      }
      await session.saveChanges();
    },
  };
}
