import { getResponse } from 'msw';
import { createRavenServer } from 'ravenkit/mocks';
import { ravenHandlers } from 'ravenkit/mocks/msw';
import { listen } from 'ravenkit/mocks/node';

const TARGET = '/databases/shop/docs?id=a';

it('names the request whose body it cannot read (ERR-1)', async () => {
  const server = createRavenServer({ databases: ['shop'] });
  const init = { method: 'PUT', headers: { 'Content-Encoding': 'gzip' }, body: 'not gzip' };
  const reply = await server.fetch(server.urls[0] + TARGET, init);
  expect(await reply.json()).toMatchObject({ Url: TARGET, Type: 'System.IO.InvalidDataException' });
});

it('names the request that met a stopped node, through MSW and over a socket (ERR-1)', async () => {
  const server = createRavenServer({ databases: ['shop'] });
  server.stopNode('A');
  const listener = await listen(server, { port: 0 });
  try {
    const mocked = await getResponse(ravenHandlers(server), new Request(server.urls[0] + TARGET));
    for (const reply of [mocked, await fetch(listener.urls[0] + TARGET)]) {
      expect(await reply?.json()).toMatchObject({ Url: TARGET, Message: expect.stringContaining('stopped') });
    }
  } finally {
    await listener.close();
  }
});
