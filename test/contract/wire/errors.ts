import { once } from 'node:events';
import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import type { Topic } from '../../support/suite.js';
import { del, EMPTY, expectError, expectStatus, put } from '../../support/wire.js';
import { promptly } from '../../support/world.js';

const MALFORMED_BATCHES = [
  '',
  'not json',
  '[]',
  '{"Commands":[{"Type":"PUT","Id":"a","Document":{}},',
  '{"Commands":{}}',
  ...[null, 5, { Type: 'Unheard', Id: 'b' }, { Type: 'PUT', Id: 'b' }, put('b', []), put(5), del(null)].map((command) =>
    JSON.stringify({ Commands: [put('a'), command] }),
  ),
];

export const errors: Topic = (it) => {
  it('describes an exception by URL, full type, message and text (ERR-1, ERR-2)', async ({ db }) => {
    const vector = await db.write('a');
    const body = expectStatus(await db.batch([put('a', {}, { ChangeVector: '' })], { query: 'x=1' }), 409);
    expect(body).toEqual({
      Url: `/databases/${db.name}/bulk_docs?x=1`,
      Type: 'Raven.Client.Exceptions.ConcurrencyException',
      Message: expect.stringMatching(/\w/),
      Error: expect.stringContaining(`${body.Type}: ${body.Message}`),
      Id: 'a',
      ExpectedChangeVector: '',
      ActualChangeVector: vector,
    });
  });

  it('answers a malformed body with 500 and changes nothing (ERR-3, ERR-4)', async ({ db }) => {
    const requests = [
      ...MALFORMED_BATCHES.map((body) => ['POST', '/bulk_docs', body]),
      ...['{"a":', '"text"'].flatMap((body) => [
        ['PUT', '/docs?id=a', body],
        ['PUT', '/cmpxchg?key=a&index=0', body],
        ['POST', '/docs', body],
      ]),
    ];
    for (const [method, path, body] of requests) {
      const { status, json } = await db.send(method, path, { body });
      const Type = expect.stringMatching(/^(System|Raven|Sparrow)\..*Exception$/);
      expect({ path, body, status, Type: json?.Type }).toEqual({ path, body, status: 500, Type });
    }
    expect(await db.contents()).toEqual(EMPTY);
  });

  it('answers a missing or unparsable parameter with 500 (ERR-4)', async ({ db, http }) => {
    for (const path of ['/docs?pageSize=many', '/docs?id=a&metadataOnly=maybe', '/cmpxchg?start=x']) {
      expectError(await db.get(path), 500, 'System.ArgumentException');
    }
    expectError(await db.send('DELETE', '/docs'), 500, 'System.ArgumentException');
    expectError(await http.get('/topology'), 500, 'System.ArgumentException');
  });

  it('answers an unknown path or method with 400 (ERR-3, ERR-5)', async ({ db, http }) => {
    for (const reply of [
      await http.get('/no-such-route'),
      await db.get('/no-such-route'),
      await db.get('/bulk_docs'),
    ]) {
      expectError(reply, 400, 'Raven.Client.Exceptions.Routing.RouteNotFoundException', 'no handler for path');
    }
  });

  it('answers the topology of an unknown database with a short 503 (ERR-6, ERR-9)', async ({ http, throwawayName }) => {
    const name = throwawayName();
    const reply = await http.get(`/topology?name=${name}`);
    expect(expectStatus(reply, 503)).toEqual({ Type: 'Error', Message: expect.stringContaining(name) });
    expect(reply.headers.get('database-missing')).toBe(name);
  });

  it('names the type for any other request to an unknown database (ERR-7)', async ({ http, throwawayName }) => {
    const { status, json } = await http.get(`/databases/${throwawayName()}/docs?id=a`);
    expect([500, 503]).toContain(status);
    expect(json.Type).toBe('Raven.Client.Exceptions.Database.DatabaseDoesNotExistException');
  });

  it('refuses by name what RavenDB has and it does not model', { reference: true }, async ({ db }) => {
    await db.write('a');
    const refusals = {
      attachments: await db.get('/attachments?id=a&name=photo'),
      counter: await db.get('/docs?id=a&counter=likes'),
      Counters: await db.batch([
        put('b'),
        { Type: 'Counters', Id: 'a', Counters: { DocumentId: 'a', Operations: [] } },
      ]),
    };
    for (const [name, reply] of Object.entries(refusals)) {
      expect(reply.status).toBeGreaterThanOrEqual(400);
      expect(reply.json.Message).toContain(name);
    }
    expect(await db.ids()).toEqual(['a']);
  });

  it('refuses a bulk insert whose body stays open, as clients leave it', { reference: true }, async (world) => {
    const { db, connection, defer } = world;
    const upload = new AbortController();
    defer(() => upload.abort());
    const body = new ReadableStream({ start: (stream) => stream.enqueue(Buffer.from('[]')) });
    const init = { method: 'POST', body, duplex: 'half', signal: upload.signal };
    const reply = await promptly(connection.fetch(`${db.url}/bulk_insert?id=1`, init));
    expect((await reply.json()).Message).toMatch(/bulk_insert.*does not model/);
  });

  it(
    'refuses the WebSocket of the Changes API',
    { reference: true, transport: 'socket', warning: 'Changes API' },
    async ({ db }) => {
      const request = get(`${db.url}/changes`, { headers: { Connection: 'Upgrade', Upgrade: 'websocket' } });
      const [reply] = await promptly(once(request, 'response'));
      expect([reply.statusCode, await text(reply)]).toEqual([
        500,
        expect.stringContaining('does not model the Changes API'),
      ]);
    },
  );
};
