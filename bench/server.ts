import { http } from 'msw';
import { setupServer } from 'msw/node';
import { DocumentStore as OfficialStore } from 'ravendb';
import { DocumentStore } from 'ravenkit';
import { createRavenServer, type PlainReply, type RavenServer } from 'ravenkit/mocks';
import { ravenHandlers } from 'ravenkit/mocks/msw';
import { figure, inTurns, printTable, type Work } from './measure.js';
import { PLAIN } from './orders.js';
import { changeOrders, createOrders } from './stores.js';

export async function measureServer(): Promise<void> {
  printTable(['Reference server', 'Figure'], [...(await throughput()), await startUp(), ...(await shareOfMsw())]);
}

async function throughput(): Promise<string[][]> {
  const server = createRavenServer({ databases: ['bench'] });
  const network = setupServer(...ravenHandlers(server));
  network.listen({ onUnhandledRequest: 'error' });
  const [ours, official] = [server.createStore(), new OfficialStore([...server.urls], 'bench').initialize()];
  await createOrders(ours, PLAIN, ['ours']);
  await createOrders(official, PLAIN, ['official']);

  const OURS_PER_CALL = 20;
  const costs = await inTurns(
    {
      ours: async () => {
        for (let count = 0; count < OURS_PER_CALL; count++) await changeOrders(ours, PLAIN, ['ours']);
      },
      official: () => changeOrders(official, PLAIN, ['official']),
    },
    { samples: 21, calls: 50 },
  );
  official.dispose();
  network.close();
  const [ourRate, officialRate] = [(1000 * OURS_PER_CALL) / costs.ours.wallMs, 1000 / costs.official.wallMs];
  return [
    ['Guarded transactions a second, in process', figure(ourRate)],
    ['The same with the official client through MSW', figure(officialRate)],
    ['The first over the second', figure(ourRate / officialRate)],
  ];
}

async function startUp(): Promise<string[]> {
  const start = (): Promise<void> => createOrders(createRavenServer().createStore(), PLAIN, ['orders/1']);
  const costs = await inTurns({ start }, { samples: 21, calls: 200 });
  return ['A new server, a store and the first save', `${figure(costs.start.wallMs)} ms`];
}

/** Beside a handler that reads nothing and gives prepared copies of the same replies. */
async function shareOfMsw(): Promise<string[][]> {
  const server = createRavenServer({ databases: ['bench'] });
  const replies = new Map<string, PlainReply>();
  const recording: RavenServer['handle'] = async (request) => {
    const reply = (await server.handle(request)) as PlainReply;
    replies.set(request.method, reply);
    return reply;
  };
  const network = setupServer(...ravenHandlers({ urls: server.urls, handle: recording } as RavenServer));
  network.listen({ onUnhandledRequest: 'error' });
  const store = new DocumentStore(server.urls, 'bench');
  await createOrders(store, PLAIN, ['orders/1']);
  await changeOrders(store, PLAIN, ['orders/1']);

  const emptyHandler = http.all(/^http:\/\/127\.0\.0\.1:\d+\//, ({ request }) => {
    const { body, status, headers } = replies.get(request.method) as PlainReply;
    return new Response(body, { status, headers });
  });
  const share = async (what: string, work: Work): Promise<string[]> => {
    const through =
      (handlers: Parameters<typeof network.resetHandlers>): Work =>
      async () => {
        network.resetHandlers(...handlers);
        for (let count = 0; count < 10; count++) await work();
      };
    const works = { ours: through(ravenHandlers(server)), empty: through([emptyHandler]) };
    const { ours, empty } = await inTurns(works, { samples: 201, calls: 1 });
    const percent = ((1 - empty.wallMs / ours.wallMs) * 100).toFixed(1);
    return [`The server's share of ${what} through MSW`, `${percent}% of ${figure(ours.wallMs / 10)} ms`];
  };
  const rows = [
    await share('a load', () => store.openSession().load('orders/1')),
    await share('a load and a save', () => changeOrders(store, PLAIN, ['orders/1'])),
  ];
  network.close();
  return rows;
}
