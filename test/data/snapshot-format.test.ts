import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { StateFile } from '../../mocks/files/state-file.js';
import { clusterPut, EXACT, fill, idsIn, scratchDirectory, shop, wire } from './support.js';

const fixture = (name: string) => join(__dirname, '../fixtures', name);
const readSnapshot = () => JSON.parse(readFileSync(fixture('snapshot-v1.json'), 'utf8'));
const scratch = scratchDirectory();

// These two files stand for those that users keep. Never make them again: add new ones for a new version.
describe('version 1', () => {
  const expectContents = async (server) => {
    const send = wire(server, 2);
    expect(server.databases).toEqual(['shop', 'small']);
    expect(idsIn(server)).toEqual(['odd/Exact', 'Raven/Hilo/orders', 'users/1', 'users/bob']);
    expect((await send('GET', '/docs?id=odd/exact')).body).toContain(EXACT.slice(0, -2));
    expect((await send('GET', '/docs?id=torn')).status).toBe(409);
    expect(server.database().compareExchangeItems()).toMatchObject([
      { key: 'emails/ann', index: 4, value: 1 },
      { key: 'rvn-atomic/users/bob', index: 3 },
    ]);
    expect((await send('GET', '/stats/detailed')).json).toMatchObject({
      CountOfTombstones: 1,
      CountOfCompareExchangeTombstones: 1,
      CountOfIndexes: 1,
    });
    expect((await send('PUT', '/docs?id=users|', {})).json.Id).toBe('users/2');
    expect((await send('GET', '/hilo/next?tag=orders')).json.Low).toBe(33);
    expect((await send('GET', '!/admin/databases?name=shop')).json.Expiration.DeleteFrequencyInSec).toBe(5);
  };

  test('of a snapshot opens', async () => {
    const server = shop({ nodes: 3 });
    server.restore(readSnapshot());
    await expectContents(server);
  });

  test('of a state file opens', async () => {
    const server = shop({ nodes: 3 });
    copyFileSync(fixture('state-v1.ravenkit'), scratch('state'));
    StateFile.open(server, scratch('state'), () => undefined).close();
    await expectContents(server);
    const repeated = await wire(server)('POST', '/bulk_docs?raft-request-id=guarded', clusterPut('users/bob'));
    expect(repeated.json.TransactionIndex).toBe(3);
  });

  test('is still what snapshot() writes', async () => {
    const server = shop({ nodes: 3 });
    await fill(server);
    const timeless = (snapshot) => JSON.stringify(snapshot).replace(/\d{13}\b|\d{4}-\d\d-\d\dT[\d:.]+Z/g, 'time');
    expect(timeless(server.snapshot())).toBe(timeless(readSnapshot()));
  });
});

describe('restore refuses, and changes nothing,', () => {
  const expectRefusal = (snapshot, words, nodes = 3) => {
    const server = shop({ nodes });
    server.seed({ id: 'users/kept' });
    const before = server.snapshot();
    expect(() => server.restore(snapshot)).toThrow(words);
    expect(server.snapshot()).toEqual(before);
  };

  test('a newer version', () => expectRefusal({ ...readSnapshot(), version: 2, more: [] }, /version 2.*Upgrade/));

  test('another node count', () => expectRefusal(readSnapshot(), 'made with nodes: 3', 1));

  test('unparsed text', () => expectRefusal(JSON.stringify(readSnapshot()), 'JSON.parse'));

  test('documents', () => expectRefusal([{ id: 'users/1' }], 'use seed()'));

  test.each([
    ['nodes[2].documents[0].json is not JSON', ({ nodes }) => (nodes[2].documents[0].json = '{"a":')],
    ['json must be a string, but is null', ({ nodes }) => (nodes[0].documents[0].json = null)],
    ['cannot be stored', ({ nodes }) => (nodes[0].documents[0].json = '{"@metadata":{"@expires":"soon"}}')],
    ['changeVector must be a change vector', ({ nodes }) => (nodes[0].documents[0].changeVector += '"')],
    ['lastModified must be a UTC time', ({ nodes }) => (nodes[0].documents[0].lastModified = '2030-01-01')],
    ['has "ODD/exact" twice', ({ nodes }) => (nodes[0].documents[1].id = 'ODD/exact')],
    ['the counter lastEtag of node B is only at 0', ({ nodes }) => (nodes[1].lastEtag = 0)],
    ['the counter raftIndex', ({ items }) => (items[0].index = 1000)],
    ['the counter clusterWriteCount', (database) => (database.clusterWriteCount = 0)],
    ['must have some of the tags A, B, C', ({ nodes }) => (nodes[0].tag = 'D')],
    ['indexes[0].Name must be a string', ({ indexes }) => (indexes[0] = '{"Maps":[]}')],
    ['databases[0] has the unknown member "item"', (database) => (database.item = [])],
    ['databases[0].identities must be an object, but is missing', (database) => delete database.identities],
    ['databases has "small" twice', (database) => (database.name = 'SMALL')],
  ])('a snapshot of which %s', (words, spoil) => {
    const snapshot = readSnapshot();
    spoil(snapshot.databases[0]);
    expectRefusal(snapshot, words);
  });
});
