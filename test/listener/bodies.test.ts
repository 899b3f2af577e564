import zlib from 'node:zlib';
import fc from 'fast-check';
import { nestsDeeperThan } from '../../mocks/listener/json-depth.js';
import { DOCUMENT, ravenError, send, sendRaw, serveShop } from './helpers.js';

const put = (url, body, headers = {}) => send(url + DOCUMENT, { method: 'PUT', body, headers });
const sized = (bytes) => `{"a":"${'x'.repeat(bytes - 8)}"}`;
const nested = (levels) => `${'{"a":'.repeat(levels)}1${'}'.repeat(levels)}`;

describe('request bodies', () => {
  test.each([
    ['gzip', zlib.gzipSync],
    ['GZip', zlib.gzipSync],
    ['br', zlib.brotliCompressSync],
    ['deflate', (text) => text],
    ['constructor', (text) => text],
  ])('are read with Content-Encoding %s (NET-23)', async (encoding, encode) => {
    const { url } = await serveShop();
    expect((await put(url, encode('{"name":"Åsa"}'), { 'content-encoding': encoding })).status).toBe(201);
    expect((await send(url + DOCUMENT)).json.Results[0].name).toBe('Åsa');
  });

  test('in zstd are read where Node can, and else refused by name (NET-23)', async () => {
    const { url } = await serveShop();
    // A frame with one uncompressed block, "{}".
    const frame = Buffer.from('28b52ffd20021100007b7d', 'hex');
    const expected = 'zstdDecompress' in zlib ? { status: 201 } : ravenError(415, 'zstd needs Node 22.15');
    expect(await put(url, frame, { 'content-encoding': 'zstd' })).toMatchObject(expected);
  });

  test('may start with a byte-order mark and split a character between chunks', async () => {
    const { url } = await serveShop();
    await put(
      url,
      [...Buffer.from('\uFEFF{"name":"🐦"}')].map((byte) => Buffer.of(byte)),
    );
    expect((await send(url + DOCUMENT)).json.Results[0].name).toBe('🐦');
  });

  test.each([
    ['damaged gzip', zlib.gzipSync('{"a":1}').subarray(0, 15), { 'content-encoding': 'gzip' }, 'is not gzip'],
    ['Latin-1', Buffer.from('{"name":"Åsa"}', 'latin1'), {}, 'not valid UTF-8'],
  ])('in %s are refused and change nothing (ERR-4)', async (_, body, headers, words) => {
    const { url, stored } = await serveShop();
    expect(await put(url, body, headers)).toMatchObject(ravenError(500, words));
    expect(stored()).toBeNull();
  });

  test('that are cut short change nothing, even if what arrived is JSON', async () => {
    const { url, stored } = await serveShop();
    const upload = `PUT ${DOCUMENT} HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100\r\n\r\n{}`;
    expect(await sendRaw(url, upload)).toMatchObject(ravenError(400, 'not valid HTTP'));
    expect(stored()).toBeNull();
    expect((await put(url, '{}')).status).toBe(201);
  });
});

describe('the size limit', () => {
  test.each([
    ['with a length', (text) => text, {}],
    ['in chunks', (text) => [text.slice(0, 600), text.slice(600)], {}],
    ['compressed', zlib.gzipSync, { 'content-encoding': 'gzip' }],
  ])('is exact for a body sent %s', async (_, encode, headers) => {
    const { url, stored } = await serveShop({ maxBodyBytes: 1000 });
    expect(await put(url, encode(sized(1001)), headers)).toMatchObject(ravenError(413, 'larger than 1000 bytes'));
    expect(stored()).toBeNull();
    expect((await put(url, encode(sized(1000)), headers)).status).toBe(201);
  });

  test('is 128 MiB by default, and refuses a larger body before it is sent', async () => {
    const { url } = await serveShop();
    const headers = { 'content-length': 128 * 2 ** 20 + 1 };
    expect(await put(url, '{', headers)).toMatchObject(ravenError(413, '--max-body-size'));
  });

  test('reaches a caller who reads only after a long upload', async () => {
    const { url } = await serveShop({ maxBodyBytes: 1000 });
    const head = `PUT ${DOCUMENT} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Length: 8000000\r\n\r\n`;
    expect(await sendRaw(url, head + sized(8_000_000))).toMatchObject(ravenError(413, 'larger than 1000 bytes'));
  });
});

describe('the depth limit', () => {
  test.each([
    [undefined, 512],
    [3, 3],
  ])('with maxJsonDepth %s lets exactly %i levels through', async (maxJsonDepth, levels) => {
    const { url, stored } = await serveShop({ maxJsonDepth });
    expect(await put(url, nested(levels + 1))).toMatchObject(ravenError(400, `more than ${levels} levels`));
    expect(stored()).toBeNull();
    expect((await put(url, nested(levels))).status).toBe(201);
  });

  test('refuses a million open brackets', async () => {
    const { url } = await serveShop();
    expect(await put(url, '['.repeat(1_000_000))).toMatchObject(ravenError(400, '--max-json-depth'));
  });

  test('counts levels as a parser does, whatever the strings hold', () => {
    const depthOf = (value) =>
      typeof value === 'object' && value !== null ? 1 + Math.max(0, ...Object.values(value).map(depthOf)) : 0;
    const values = fc.jsonValue({ stringUnit: fc.constantFrom('"', '\\', '[', ']', '{', '}', 'a') });
    const agrees = fc.property(values, fc.nat(4), (value, limit) => {
      expect(nestsDeeperThan(JSON.stringify(value), limit)).toBe(depthOf(value) > limit);
    });
    fc.assert(agrees, { seed: 1, numRuns: 1000 });
  });
});
