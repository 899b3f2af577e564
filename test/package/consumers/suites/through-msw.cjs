const { once } = require('node:events');
const { createServer } = require('node:http');
const race = require('./race.cjs');

/** Tests of the MSW handlers, for any runner. The modules are passed in as that runner resolves them. */
module.exports = function mswSuite({ test, expect, ravenkit, mocks, ravenHandlers, msw, setupServer }) {
  /** The handlers claim one path of a real server, which records whatever gets past them. */
  const withNetwork = (body) => async () => {
    const leaked = [];
    const real = createServer((request, response) => {
      leaked.push(request.url);
      response.writeHead(200, { 'access-control-allow-origin': '*', connection: 'close' }).end('real');
    });
    await once(real.listen(0, '127.0.0.1'), 'listening');
    const origin = `http://127.0.0.1:${real.address().port}`;
    const server = mocks.createRavenServer({ databases: ['shop'], urls: [`${origin}/raven`] });
    const own = msw.http.get(`${origin}/greeting`, () => msw.HttpResponse.text('mocked'));
    const network = setupServer(...ravenHandlers(server), own);
    network.listen({ onUnhandledRequest: 'bypass', onUnhandledFrame: 'bypass' });
    const connect = (options) => new ravenkit.DocumentStore(server.urls, 'shop', options);
    try {
      await body({ server, network, origin, leaked, connect });
    } finally {
      server.reset();
      network.close();
      real.close();
      real.closeAllConnections();
    }
  };
  const save = async (store, transactionMode) => {
    const session = store.openSession({ transactionMode });
    await session.store({ name: 'Zoë 🐦' }, 'users/zoe', { collection: 'Users' });
    await session.saveChanges();
  };
  const SAVES = { method: 'POST' };

  test(
    'the second of two racing sessions loses',
    withNetwork(async ({ connect, leaked }) => {
      const outcome = await race(ravenkit, connect());
      expect(outcome).toMatchObject({ caughtByClass: true, balance: 30, receipts: { ann: true, bob: false } });
      expect(leaked).toEqual([]);
    }),
  );

  test(
    "other URLs go to the user's handlers or the network",
    withNetwork(async ({ origin, leaked }) => {
      const textAt = async (path) => (await fetch(origin + path)).text();
      expect(await textAt('/greeting')).toBe('mocked');
      expect(await textAt('/raven-admin')).toBe('real');
      expect(await textAt('/databases/shop/docs')).toBe('real');
      expect(leaked).toEqual(['/raven-admin', '/databases/shop/docs']);
    }),
  );

  test(
    "a user's handler can override one route",
    withNetwork(async ({ server, network, connect }) => {
      network.use(msw.http.post(`${server.urls[0]}/databases/shop/bulk_docs`, () => new Response('', { status: 403 })));
      await expect(save(connect())).rejects.toThrow(ravenkit.AuthorizationException);
      network.resetHandlers();
      await save(connect());
      expect((await connect().openSession().load('users/zoe')).name).toBe('Zoë 🐦');
    }),
  );

  // msw 3 reads the request from a socket that still seems to be connecting, as if nothing had been sent.
  test(
    'a single-node write that times out is not resent',
    withNetwork(async ({ server, connect }) => {
      const store = connect();
      await store.openSession().load('users/zoe');
      server.holdRequest(SAVES);
      const session = store.openSession({ timeoutMs: 500 });
      await session.store({}, 'users/zoe', { collection: 'Users' });
      await expect(session.saveChanges()).rejects.toThrow(ravenkit.OutcomeUnknownError);
      expect(server.database().documents()).toEqual([]);
    }),
  );

  test(
    'after a lost reply, only a cluster-wide save is resent',
    withNetwork(async ({ server, connect }) => {
      const saves = () => server.requests.filter(({ method }) => method === 'POST');
      server.failRequest('lost-response', SAVES);
      await save(connect(), 'ClusterWide');
      expect(saves()).toHaveLength(2);
      server.failRequest('lost-response', SAVES);
      await expect(save(connect())).rejects.toThrow(ravenkit.OutcomeUnknownError);
      expect(saves()).toHaveLength(3);
    }),
  );
};
