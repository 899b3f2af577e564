import { createRavenServer } from 'ravenkit/mocks';
import { sender } from './wire.js';

const ann = { name: 'Ann', '@metadata': { '@collection': 'Users' } };

describe('looking into the server', () => {
  it('shows documents, items and guards without a request', async () => {
    const server = createRavenServer({ databases: ['shop'] });
    const send = sender(server);
    const { json } = await send.clusterWide([
      { Type: 'PUT', Id: 'Users/Ann', Document: ann },
      { Type: 'PUT', Id: 'orders/1', Document: { '@metadata': { '@collection': 'Orders' } } },
      { Type: 'CompareExchangePUT', Id: 'Emails/Ann', Index: 0, Document: { Object: 7, '@metadata': { by: 'me' } } },
    ]);
    const shop = server.database();

    expect(shop.document('users/ann')).toMatchObject({ name: 'Ann', '@metadata': { '@id': 'Users/Ann' } });
    expect(shop.document('users/bob')).toBeNull();
    expect(shop.documents({ collection: 'orders' }).map((order) => order['@metadata']['@id'])).toEqual(['orders/1']);
    expect(shop.documents({ startsWith: 'USERS/' })).toHaveLength(1);
    expect(shop.compareExchangeItem('emails/ann')).toEqual({
      key: 'emails/ann',
      index: json.TransactionIndex,
      value: 7,
      metadata: { by: 'me' },
    });
    expect(shop.compareExchangeItems({ startsWith: 'rvn-atomic/' }).map(({ key }) => key)).toEqual([
      'rvn-atomic/orders/1',
      'rvn-atomic/users/ann',
    ]);
    expect(server.requests).toHaveLength(1);
  });

  it('names what exists when asked for what does not', () => {
    const server = createRavenServer({ databases: ['shop'] });
    expect(() => server.database('shpo').documents()).toThrow("no database 'shpo'. The server has: shop");
    expect(() => server.database('shop', { node: 'B' }).documents()).toThrow("not on node 'B'. It is on: A");
  });
});

describe('the request log', () => {
  it('says what a refused request expected, what it found and who changed it', async () => {
    const server = createRavenServer({ databases: ['shop'] });
    const send = sender(server);
    const first = (await send('PUT', '/docs?id=users/ann', ann)).json.ChangeVector;
    const second = (await send('PUT', '/docs?id=users/ann', ann)).json.ChangeVector;
    await send.batch([
      { Type: 'PUT', Id: 'users/bob', Document: ann },
      { Type: 'PUT', Id: 'users/ann', ChangeVector: first, Document: ann },
    ]);

    const [, changed, refused] = server.requests;
    expect(changed.writes).toMatchObject([{ resource: 'document', key: 'users/ann', version: second }]);
    expect(refused).toMatchObject({ status: 409, database: 'shop', node: 'A', writes: [] });
    expect(refused.error.clashes).toEqual([
      { key: 'users/ann', expected: first, found: second, changedBy: changed.number },
    ]);
  });

  it('keeps the last 1,000 requests and leaves out long bodies', async () => {
    const server = createRavenServer({ databases: ['shop'] });
    const send = sender(server);
    for (let i = 0; i < 1004; i++) await send('GET', '/docs?id=a');
    await send('PUT', '/docs?id=a', { text: 'x'.repeat(20_000) });

    expect(server.requests).toHaveLength(1000);
    expect(server.requests[0].number).toBe(6);
    expect(server.requests.at(-1).body).toBeNull();
  });
});

describe('reset', () => {
  it('empties everything and leaves existing stores working', async () => {
    const server = createRavenServer();
    const store = server.createStore('shop');
    const save = async () => {
      const session = store.openSession({ transactionMode: 'ClusterWide' });
      await session.store({ name: 'Ann' }, 'users/ann', { collection: 'Users' });
      await session.saveChanges();
    };
    await save();
    await sender(server).toServer('PUT', '/admin/databases', { DatabaseName: 'scratch' });

    server.reset();

    expect(server.databases).toEqual(['shop']);
    expect(server.database('shop').compareExchangeItems()).toEqual([]);
    expect(server.requests).toEqual([]);
    await save();
    expect(server.database('shop').documents()).toHaveLength(1);
  });

  it('never lets a reply cached before it pass for current', async () => {
    const server = createRavenServer({ databases: ['shop'] });
    const send = sender(server);
    for (const path of ['/docs?id=a', '/docs?startsWith=a']) {
      server.reset();
      await send('PUT', '/docs?id=a', { n: 1 });
      const { etag } = (await send('GET', path)).headers;
      server.reset();
      await send('PUT', '/docs?id=a', { n: 2 });
      expect((await send('GET', path, undefined, { 'if-none-match': etag })).status).toBe(200);
    }
  });
});

describe('options', () => {
  it('gives the same vectors and ids for the same seed, and others for another', async () => {
    const run = async (seed) => {
      const send = sender(createRavenServer({ databases: ['shop'], seed }));
      const [result] = (await send.batch([{ Type: 'PUT', Id: null, Document: {} }])).json.Results;
      return [result['@id'], result['@change-vector']];
    };
    expect(await run(7)).toEqual(await run(7));
    expect(await run(8)).not.toEqual(await run(7));
  });

  it.each([
    [{ rule: 'server' }, "no option 'rule'"],
    [{ rules: 'real' }, `'rules' must be 'documented' or 'server', but was "real"`],
    [{ nodes: 0 }, "'nodes' must be from 1 to 9"],
    [{ databases: 'shop' }, "'databases' must be an array"],
    [{ databases: ['a b'] }, `but was "a b"`],
    [{ urls: ['raven.test'] }, "'urls' must be absolute"],
    [{ nodes: 2, urls: ['http://raven.test'] }, 'one distinct URL for each node'],
  ])('refuses %j', (options, message) => {
    expect(() => createRavenServer(options)).toThrow(message);
  });

  it('stays on loopback and off port 8080 by default', () => {
    expect(createRavenServer({ nodes: 2 }).urls).toEqual(['http://127.0.0.1:28080', 'http://127.0.0.1:28081']);
  });
});

describe('server.fetch', () => {
  it('refuses an address that only starts like its own', async () => {
    const server = createRavenServer({ urls: ['http://127.0.0.1:2808'] });
    await expect(server.fetch('http://127.0.0.1:28080/build/version')).rejects.toMatchObject({
      cause: { code: 'ECONNREFUSED' },
    });
    expect((await server.fetch('http://127.0.0.1:2808/build/version')).status).toBe(200);
  });

  it('stops waiting for a Raft index when the caller aborts (CT-50)', async () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => undefined);
    const server = createRavenServer({ databases: ['shop'] });
    const caller = new AbortController();
    const init = { headers: { 'Known-Raft-Index': '999' }, signal: caller.signal };
    const reply = server.fetch(`${server.urls[0]}/databases/shop/docs?id=a`, init);
    setImmediate(() => caller.abort(new Error('gave up')));
    await expect(reply).rejects.toThrow('gave up');
    warn.mockRestore();
  });
});

describe('onDivergence', () => {
  it('fails the request when it throws', async () => {
    const onDivergence = ({ id }) => {
      throw new Error(`diverged on ${id}`);
    };
    const send = sender(createRavenServer({ databases: ['shop'], onDivergence }));
    const loaded = (await send('PUT', '/docs?id=a', {})).json.ChangeVector;
    await send('PUT', '/docs?id=a', {});

    const reply = await send.clusterWide([{ Type: 'PUT', Id: 'a', OriginalChangeVector: loaded, Document: {} }]);

    expect(reply).toMatchObject({ status: 500, json: { Message: expect.stringContaining('diverged on a') } });
  });
});
