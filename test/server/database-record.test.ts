import { createRavenServer } from 'ravenkit/mocks';
import { sender } from './wire.js';

const INDEXES = { ByN: { Name: 'ByN', Maps: ['from d in docs select new { d.n }'] } };

async function created(record, options = {}) {
  const server = createRavenServer(options);
  const send = sender(server);
  const put = (body, headers?) => send.toServer('PUT', '/admin/databases', { DatabaseName: 'shop', ...body }, headers);
  const read = async () => (await send.toServer('GET', '/admin/databases?name=shop')).json;
  return { server, send, put, read, reply: await put(record) };
}

describe('a database record', () => {
  it('may hold defaults, and settings that only tune resources (NET-5)', async () => {
    const Settings = {
      runInMemory: 'true',
      'Replication.RetryReplicateAfterInSec': '1',
      'Storage.MaxScratchBufferSizeInMb': '8',
    };
    const { read } = await created({ Settings, LockMode: 'Unlock', DatabaseState: 'Normal', Disabled: false });
    expect((await read()).Settings).toEqual(Settings);
  });

  it.each([
    [{ LockMode: 'PreventDeletesError' }, "'LockMode'"],
    [{ Settings: { 'Indexing.Disable': 'true' } }, "'Indexing.Disable'"],
    [{ Expiration: { MaxItemsToProcess: 1 } }, "'MaxItemsToProcess'"],
    [{ Expiration: { DeleteFrequencyInSec: 1e308 } }, 'DeleteFrequencyInSec must be'],
  ])('is refused with %j, and creates nothing', async (record, cause) => {
    const { server, reply } = await created(record);
    expect(reply.json.Message).toContain(cause);
    expect(server.databases).toEqual([]);
  });

  it('turns guards off by a setting in any case (CT-2)', async () => {
    const { server, send } = await created({ Settings: { 'cluster.disableAtomicDocumentWrites': 'True' } });
    expect((await send.clusterWide([{ Type: 'PUT', Id: 'a', Document: {} }])).status).toBe(201);
    expect(server.database('shop').compareExchangeItems()).toEqual([]);
  });

  it('turns expiration on (EXP-3)', async () => {
    const { server, send } = await created({ Expiration: { Disabled: false, DeleteFrequencyInSec: 2 } });
    await send('PUT', '/docs?id=a', { '@metadata': { '@expires': '2000-01-01T00:00:00Z' } });
    expect((await send('GET', '/docs?id=a')).status).toBe(200);
    server.clock.advance(2000);
    expect((await send('GET', '/docs?id=a')).status).toBe(404);
  });

  it('can be read and put back with its expiration and indexes (NET-7, NET-9)', async () => {
    const { send, put, read } = await created({ Expiration: { DeleteFrequencyInSec: 2 }, Indexes: INDEXES });
    const record = await read();
    expect(record).toMatchObject({ Indexes: INDEXES, Expiration: { DeleteFrequencyInSec: 2 } });
    expect((await put(record, { etag: String(record.Etag) })).status).toBe(201);
    expect((await send('GET', '/admin/record')).json).toEqual({ ...record, Etag: record.Etag + 1 });
    expect((await send('GET', '/stats/essential')).json).toMatchObject({ CountOfDocuments: 0, CountOfIndexes: 1 });
  });

  it('cannot move its database', async () => {
    const { put, read } = await created({}, { nodes: 2 });
    const reply = await put({ Topology: { Members: ['A', 'B'] } }, { etag: String((await read()).Etag) });
    expect(reply.json.Message).toContain('does not model moving a database');
  });
});

it('deletes a database from named nodes only if they are all that it has (NET-8)', async () => {
  const { server, send } = await created({ Topology: { Members: ['A', 'B'] } }, { nodes: 2 });
  const remove = (FromNodes) => send.toServer('DELETE', '/admin/databases', { DatabaseNames: ['shop'], FromNodes });
  expect((await remove(['A'])).json.Message).toContain('from some nodes only');
  await remove(['B', 'A']);
  expect(server.databases).toEqual([]);
});
