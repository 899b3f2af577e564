import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import * as official from 'ravendb';
import { DocumentStore } from 'ravenkit';
import { send } from '../listener/helpers.js';
import { officialClient } from '../support/official-client.js';
import { serve } from './child.js';

let urls: string[];
let printed: string;

beforeAll(async () => {
  const [all, ...found] = await (await serve('--nodes 3')).printed(/^.* (\S+)\n.* (\S+)\n.* (\S+)\n$/);
  [printed, urls] = [all, found];
});

/** A forwarded port, whose closing is to a client what the death of the node behind it would be. */
async function forward(url: string) {
  const sockets: Socket[] = [];
  const proxy = createServer((caller) => {
    const node = connect(Number(new URL(url).port), '127.0.0.1');
    for (const socket of [caller, node]) sockets.push(socket.on('error', () => socket.destroy()));
    caller.pipe(node).pipe(caller);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const cut = () => {
    proxy.close();
    for (const socket of sockets) socket.destroy();
  };
  return { url: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`, cut };
}

const officialStore = (url: string) => officialClient.createStore({ url, transport: 'socket' }, 'shop').initialize();

describe('ravenkit serve --nodes 3', () => {
  test("prints RavenDB's line for the first node, and one for each other", () => {
    expect(new Set(urls).size).toBe(3);
    expect(printed).toBe(
      `Server available on: ${urls[0]}\nNode B available on: ${urls[1]}\nNode C available on: ${urls[2]}\n`,
    );
  });

  test('shows the official client every node from one address', async () => {
    const store = officialStore(urls[1]);
    await store.maintenance.send(new official.GetStatisticsOperation());
    const nodes = store.getRequestExecutor().getTopologyNodes();
    expect(nodes.map(({ clusterTag, url }) => [clusterTag, url])).toEqual([...'ABC'].map((tag, i) => [tag, urls[i]]));
    await officialClient.dispose(store);
  });

  test.each([
    ['our', (url) => new DocumentStore(url, 'shop'), (store) => store.dispose()],
    ['the official', officialStore, officialClient.dispose],
  ])('lets %s client go on at B when A goes away', async (name, createStore, dispose) => {
    const nodeA = await forward(urls[0]);
    const store = createStore(nodeA.url);
    const id = `users/${name.length}`;
    const first = store.openSession();
    await first.store({ visits: 1, '@metadata': { '@collection': 'Users' } }, id);
    await first.saveChanges();

    nodeA.cut();
    const second = store.openSession();
    (await second.load(id)).visits++;
    await second.saveChanges();
    await dispose(store);

    const [onC] = (await send(`${urls[2]}/databases/shop/docs?id=${id}`)).json.Results;
    expect(onC.visits).toBe(2);
    expect(onC['@metadata']['@change-vector']).toMatch(/\bB:\d+/);
  });
});
