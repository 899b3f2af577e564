import { shopWith } from './support.js';

const byName = { Name: 'Users/ByName', Maps: ['from u in docs.Users select new { u.name }'] };

async function shopWithIndexes(...Indexes) {
  const shop = await shopWith();
  return { ...shop, reply: await shop.send('PUT', '/admin/indexes?raft-request-id=1', { Indexes }) };
}

test('lists definitions by name until they are deleted', async () => {
  const { send, reply } = await shopWithIndexes(byName, { ...byName, Name: 'All' });
  expect(reply.json.Results[0]).toEqual({ Index: 'Users/ByName', RaftCommandIndex: expect.any(Number) });
  expect((await send('GET', '/indexes?namesOnly=true')).json.Results).toEqual(['All', 'Users/ByName']);
  expect((await send('GET', '/indexes?start=1&pageSize=1')).json.Results).toEqual([{ ...byName, Type: 'Map' }]);
  expect((await send('DELETE', '/indexes?name=users/byname')).status).toBe(204);
  expect((await send('GET', '/indexes?name=Users/ByName')).status).toBe(404);
});

test('stores no definition of a request that holds a bad one', async () => {
  for (const [bad, message] of [
    [{ Name: 'x' }, 'has no map'],
    [{ ...byName, Name: 'a b' }, 'not a valid index name'],
  ]) {
    const { send, reply } = await shopWithIndexes(byName, bad);
    expect(reply.json.Message).toContain(message);
    expect((await send('GET', '/indexes')).json.Results).toEqual([]);
  }
});

test('refuses queries that need the work of a defined index', async () => {
  const { refusal } = await shopWithIndexes({ ...byName, OutputReduceToCollection: 'Totals' });
  expect(await refusal("from index 'users/byname'")).toContain("does not model queries on the index 'users/byname'");
  expect(await refusal('from totals')).toContain("which the index 'Users/ByName' fills");
});

test('reports definitions as stale while indexing is held behind a write', async () => {
  const { send, put } = await shopWithIndexes(byName);
  await send('POST', '/admin/indexes/stop');
  expect((await send('GET', '/indexes/stats')).json.Results).toMatchObject([{ IsStale: false, Status: 'Paused' }]);
  await put('users/1', {});
  expect((await send('GET', '/indexes/stats')).json.Results).toMatchObject([{ IsStale: true }]);
});

test('refuses to stop a single index', async () => {
  const { send } = await shopWithIndexes(byName);
  expect((await send('POST', '/admin/indexes/stop?name=Users/ByName')).json.Message).toContain("the 'name' parameter");
});
