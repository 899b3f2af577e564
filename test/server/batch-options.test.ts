import { createRavenServer } from 'ravenkit/mocks';
import { sender } from './wire.js';

async function shop(options = {}) {
  const server = createRavenServer({ databases: ['shop'], ...options });
  const send = sender(server);
  for (const id of ['a', 'b']) await send('PUT', `/docs?id=${id}`, { n: 1 });
  const contents = () =>
    server
      .database('shop')
      .documents()
      .map(({ '@metadata': metadata, ...content }) => content);
  return { server, send, contents };
}

describe('BatchPATCH', () => {
  const Patch = { Script: 'this.t = args.list; this.t.push(args.v);', Values: { list: [], v: 7 } };
  const patching = (...Ids) => [{ Type: 'BatchPATCH', Ids, Patch }];

  it('patches each document that exists, with arguments of its own', async () => {
    const { send, contents } = await shop();
    const { json } = await send.batch(patching({ Id: 'a' }, { Id: 'missing' }, { Id: 'b' }));
    expect(json.Results).toEqual([{ Type: 'BatchPATCH' }]);
    expect(contents()).toEqual([
      { n: 1, t: [7] },
      { n: 1, t: [7] },
    ]);
  });

  it('patches none if one change vector is stale (DOC-21, DOC-55)', async () => {
    const { send, contents } = await shop();
    const reply = await send.batch(patching({ Id: 'a' }, { Id: 'b', ChangeVector: 'A:1-old' }));
    expect(reply).toMatchObject({ status: 409, json: { Id: 'b' } });
    expect(contents()).toEqual([{ n: 1 }, { n: 1 }]);
  });

  it('counts in a wait for replicas (REP-15)', async () => {
    const { server, send } = await shop({ nodes: 2 });
    server.holdReplication();
    expect((await send.batch(patching({ Id: 'a' }), '?waitForReplicasTimeout=00:00:01')).status).toBe(408);
  });
});

it('waits for a named index that is defined, and refuses any other (REP-16)', async () => {
  const { server, send } = await shop();
  await send('PUT', '/admin/indexes', { Indexes: [{ Name: 'ByN', Maps: ['from d in docs select new { d.n }'] }] });
  const save = (index) =>
    send.batch(
      [{ Type: 'PUT', Id: 'c', Document: {} }],
      `?waitForIndexesTimeout=00:00:01&waitForSpecificIndex=${index}`,
    );

  expect((await save('byn')).status).toBe(201);
  expect((await save('Other')).json.Message).toContain("'Other', which is not defined");
  server.holdIndexes();
  expect((await save('ByN')).status).toBe(408);
});
