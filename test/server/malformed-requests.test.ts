import fc from 'fast-check';
import { createRavenServer } from 'ravenkit/mocks';
import { sender } from './wire.js';

const junk = fc.jsonValue({ maxDepth: 1 });
const orJunk = (...values) => fc.oneof({ weight: 4, arbitrary: fc.constantFrom(...values) }, junk);
const command = fc.record(
  {
    Type: orJunk('PUT', 'DELETE', 'PATCH', 'CompareExchangePUT', 'CompareExchangeDELETE', 'BatchTrackChanges'),
    Id: orJunk('a', 'b', 'users/', '__proto__', 'rvn-atomic/a', ''),
    ChangeVector: orJunk(null, null, '', 'A:1-x'),
    Index: orJunk(0, 1, -1),
    Document: orJunk({}, { '@metadata': { '@expires': 'soon' } }, { '@metadata': { '@collection': 'Other' } }),
    TrackedEntities: orJunk({ a: '' }),
  },
  { requiredKeys: ['Type'] },
);
const body = fc.oneof(
  fc.string(),
  fc.json(),
  fc.record({ Commands: fc.array(command, { maxLength: 4 }), TransactionMode: orJunk('ClusterWide', 'SingleNode') }),
);
const parameter = fc.tuple(
  fc.constantFrom('id', 'key', 'index', 'start', 'pageSize', 'startsWith', 'tag', 'name', 'value', 'include'),
  fc.oneof(fc.constantFrom('a', '0', '-1', '%', '%ff', 'constructor'), fc.string()),
);
const route = fc.constantFrom(
  ...['GET /docs', 'POST /docs', 'PUT /docs', 'DELETE /docs', 'POST /bulk_docs', 'POST /bulk_docs'],
  ...['GET /cmpxchg', 'PUT /cmpxchg', 'DELETE /cmpxchg', 'GET /hilo/next', 'POST /identity/seed', 'GET /constructor'],
);

it("answers any malformed request with one of RavenDB's errors, and changes nothing", async () => {
  const server = createRavenServer({ databases: ['shop'], onDivergence: () => {} });
  const send = sender(server);
  await send.clusterWide([{ Type: 'PUT', Id: 'a', Document: {} }]);
  const contents = () => [server.database().documents(), server.database().compareExchangeItems()];
  let refused = 0;

  await fc.assert(
    fc.asyncProperty(route, fc.array(parameter, { maxLength: 4 }), body, async (line, parameters, sent) => {
      const [method, path] = line.split(' ');
      const before = contents();
      const reply = await send(method, `${path}?${parameters.map((pair) => pair.join('=')).join('&')}`, sent);
      if (reply.status < 400 || reply.status === 404) return;
      refused++;
      expect(reply.json.Type).toMatch(/^(Raven|System)\..*\wException$/);
      expect(contents()).toEqual(before);
    }),
    { seed: 2, numRuns: 1500 },
  );
  expect(refused).toBeGreaterThan(500);
});

it('refuses a body nested too deeply to read, and goes on serving', async () => {
  const send = sender(createRavenServer({ databases: ['shop'] }));
  const reply = await send('PUT', '/docs?id=a', `{"a":${'['.repeat(200_000)}${']'.repeat(200_000)}}`);
  expect(reply.status).toBe(500);
  expect((await send('GET', '/docs?id=a')).status).toBe(404);
});
