import { once } from 'node:events';
import { DOCUMENT, ravenError, send, sendRaw, serveShop, socketTo } from './helpers.js';

const HOST = 'Host: localhost\r\n';

function requestWithLineOf(bytes: number) {
  const [start, end] = ['GET /build/version?', ' HTTP/1.1\r\n'];
  return `${start}${'&'.repeat(bytes - start.length - end.length)}${end}${HOST}\r\n`;
}

describe('a request that is not sound HTTP', () => {
  test.each([
    ['text', 'hello\r\n\r\n', 400, 'not valid HTTP'],
    ['a TLS greeting', Buffer.from('160301020001', 'hex'), 400, 'not valid HTTP'],
    ['a bad length', `PUT ${DOCUMENT} HTTP/1.1\r\n${HOST}Content-Length: two\r\n\r\n{}`, 400, 'Content-Length'],
    [
      'a bad chunk',
      `PUT ${DOCUMENT} HTTP/1.1\r\n${HOST}Transfer-Encoding: chunked\r\n\r\n2\r\n{}\r\nzz\r\n`,
      400,
      'chunk',
    ],
    ['no Host', `PUT ${DOCUMENT} HTTP/1.1\r\nContent-Length: 2\r\n\r\n{}`, 400, 'Host header is missing'],
    ['a Host with a path', 'GET / HTTP/1.1\r\nHost: localhost/x\r\n\r\n', 400, 'Host header'],
    ['a target that is no path', `OPTIONS * HTTP/1.1\r\n${HOST}\r\n`, 400, 'must be a path'],
    ['huge headers', `GET / HTTP/1.1\r\n${HOST}Cookie: ${'x'.repeat(50_000)}\r\n\r\n`, 431, 'headers are larger'],
  ])('gets an error, changes nothing and leaves the server running: %s', async (_, bytes, status, words) => {
    const { url, stored } = await serveShop();
    expect(await sendRaw(url, bytes)).toMatchObject(ravenError(status, words));
    expect(stored()).toBeNull();
    expect((await send(url + DOCUMENT)).status).toBe(404);
  });

  test('is forgotten when its connection is reset in mid-upload', async () => {
    const { url, stored } = await serveShop();
    const socket = socketTo(url);
    socket.write(`PUT ${DOCUMENT} HTTP/1.1\r\n${HOST}Expect: 100-continue\r\nContent-Length: 9\r\n\r\n{}`);
    await once(socket, 'data');
    socket.resetAndDestroy();
    expect((await send(url + DOCUMENT)).status).toBe(404);
    expect(stored()).toBeNull();
  });
});

describe('the request line (DOC-49)', () => {
  test('may be 16 KB long', async () => {
    const { url } = await serveShop();
    expect((await sendRaw(url, requestWithLineOf(16_384))).status).toBe(200);
  });

  test.each([16_385, 60_000, 1_000_000])('is refused at %i bytes', async (bytes) => {
    const { url } = await serveShop();
    expect(await sendRaw(url, requestWithLineOf(bytes))).toMatchObject(ravenError(414, 'longer than 16384 bytes'));
  });
});

test('a bulk insert is refused without waiting for the end of its body', async () => {
  const { url } = await serveShop();
  const socket = socketTo(url).setEncoding('utf8');
  socket.write(
    'POST /databases/shop/bulk_insert?id=1 HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n2\r\n[]\r\n',
  );
  const [reply] = await once(socket, 'data');
  socket.destroy();
  expect(reply).toMatch(/^HTTP\/1.1 400/);
});
