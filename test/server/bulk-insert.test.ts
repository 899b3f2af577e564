import { createRavenServer } from 'ravenkit/mocks';
import { TRANSPORTS } from '../support/transports.js';

describe.each(TRANSPORTS.filter(({ name }) => name !== 'socket'))('a bulk insert, $name', (transport) => {
  transport.prepare?.();

  test('is refused without waiting for the end of its body', async () => {
    const connection = await transport.connect(createRavenServer({ databases: ['shop'] }));
    const body = new ReadableStream({ start: (stream) => stream.enqueue(new TextEncoder().encode('[]')) });
    const url = `${connection.url}/databases/shop/bulk_insert?id=1`;
    const response = await connection.fetch(url, { method: 'POST', body, duplex: 'half' });
    expect(response.status).toBe(400);
    expect((await response.json()).Message).toMatch(/bulk.insert/i);
    await connection.close?.();
  });
});
