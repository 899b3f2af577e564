import { once } from 'node:events';
import type { ClientRequest } from 'node:http';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { BadResponseException, DocumentStore } from 'ravenkit';

it('closes a connection that was answered before it had taken the whole body', async () => {
  const accepted: Socket[] = [];
  const proxy = createServer((socket) => {
    accepted.push(socket.on('error', () => {}));
    socket.once('data', () => socket.pause().write('HTTP/1.1 413 Too Large\r\nContent-Length: 3\r\n\r\nbig'));
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const requests: ClientRequest[] = [];
  const note = ({ request }) => requests.push(request);
  subscribe('http.client.response.finish', note);

  const url = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
  const store = new DocumentStore(url, 'shop', { conventions: { disableTopologyUpdates: true } });
  try {
    const session = store.openSession();
    const text = 'x'.repeat(200_000);
    for (let id = 0; id < 100; id++) await session.store({ text }, `notes/${id}`, { collection: 'Notes' });
    await expect(session.saveChanges()).rejects.toThrow(BadResponseException);
    // Left open, it would keep the process alive for as long as the proxy does not read.
    expect(requests.map(({ socket }) => socket.destroyed)).toEqual([true]);
  } finally {
    unsubscribe('http.client.response.finish', note);
    await store.dispose();
    for (const socket of accepted) socket.destroy();
    proxy.close();
  }
});
