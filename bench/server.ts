import { http } from 'msw';
import { setupServer } from 'msw/node';
import { DocumentStore as OfficialStore } from 'ravendb';
import { createRavenServer, type PlainReply } from 'ravenkit/mocks';
import { ravenHandlers } from 'ravenkit/mocks/msw';
import { figure, inTurns, printTable, type Work } from './measure.js';
import { PLAIN } from './orders.js';
import { changeOrders, createOrders } from './stores.js';

export async function measureServer(): Promise<void> {
  printTable(['Reference server', 'Figure'], [...(await throughput()), await startUp(), await shareOfMsw()]);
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

/** Beside a handler that reads nothing and gives a prepared copy of the same reply. */
async function shareOfMsw(): Promise<string[]> {
  const server = createRavenServer({ databases: ['bench'] });
  await createOrders(server.createStore(), PLAIN, ['orders/1']);
  const url = `${server.urls[0]}/databases/bench/docs?id=orders/1`;
  const { body, headers } = (await server.handle({ method: 'GET', url, headers: {} })) as PlainReply;
  const emptyHandler = http.all(/^http:\/\/127\.0\.0\.1:\d+\//, () => new Response(body, { headers }));

  const network = setupServer();
  network.listen({ onUnhandledRequest: 'error' });
  const through =
    (handlers: Parameters<typeof network.resetHandlers>): Work =>
    async () => {
      network.resetHandlers(...handlers);
      for (let count = 0; count < 25; count++) await (await fetch(url)).text();
    };
  const costs = await inTurns(
    { ours: through(ravenHandlers(server)), empty: through([emptyHandler]) },
    { samples: 201, calls: 1 },
  );
  network.close();
  const share = 1 - costs.empty.wallMs / costs.ours.wallMs;
  return ['Our share of a load through MSW', `${(share * 100).toFixed(1)}% of ${figure(costs.ours.wallMs / 25)} ms`];
}
