import { randomUUID } from 'node:crypto';
import type { Topic } from '../../support/suite.js';
import {
  del,
  expectStatus,
  expectViolations,
  expiring,
  guardIndexOf,
  itemViolation,
  put,
  putItem,
} from '../../support/wire.js';

const newRequestId = () => `raft-request-id=${randomUUID()}`;

/** How many indexes `work` used up. Other users of the server can only add to it. */
async function indexesUsedBy(db, work) {
  const before = await db.createItem(randomUUID());
  await work();
  return (await db.createItem(randomUUID())) - before - 1;
}

export const raftIndexes: Topic = (it) => {
  it('takes indexes from one counter for all databases (CX-30)', async ({ db, createDatabase }) => {
    const other = await createDatabase();
    const first = await db.createItem('a');
    const second = await other.createItem('a');
    const third = guardIndexOf(await db.writeGuarded('users/1'));
    expect(second).toBeGreaterThan(first);
    expect(third).toBeGreaterThan(second);
    expect((await db.item('a')).Index).toBe(first);
  });

  it('uses an index for each failed comparison and rejected batch (CX-31)', async ({ db }) => {
    const index = await db.createItem('key');
    const used = await indexesUsedBy(db, async () => {
      await db.putItem('key', 0, { Object: 1 });
      await db.putItem('key', index + 1, { Object: 1 });
      await db.putItem('absent', 1, { Object: 1 });
      await db.deleteItem('key', 0);
      await db.deleteItem('absent', 1);
      expectStatus(await db.clusterBatch([putItem('key', 0)]), 409);
    });
    expect(used).toBeGreaterThanOrEqual(6);
  });

  it('uses no index for a request that is refused at the door (CX-32)', { reference: true }, async ({ db }) => {
    const used = await indexesUsedBy(db, async () => {
      const replies = [
        await db.putItem('key', -1, { Object: 1 }),
        await db.putItem('', 0, { Object: 1 }),
        await db.putItem('k'.repeat(513), 0, { Object: 1 }),
        await db.putItem('key', 0, expiring('soon', { Object: 1 })),
        await db.clusterBatch([{ Type: 'PATCH', Id: 'a', Patch: { Script: 'this.a = 1;', Values: {} } }]),
        await db.clusterBatch([put('a', { '@metadata': { '@attachments': [] } })]),
        await db.clusterBatch([put('')]),
        await db.clusterBatch([put('users/')]),
        await db.clusterBatch([del('users', { IdPrefixed: true })]),
        await db.clusterBatch([putItem('rvn-atomic/a', 0)]),
      ];
      for (const reply of replies) expectStatus(reply, 500);
    });
    expect(used).toBe(0);
  });

  it('answers a repeated id with its first success, though the item has changed (CX-33, NET-21)', async ({ db }) => {
    const id = newRequestId();
    const first = (await db.putItem('key', 0, { Object: 'a' }, id)).json;
    await db.putItem('key', first.Index, { Object: 'b' });
    expect((await db.putItem('key', 0, { Object: 'a' }, id)).json).toEqual({ ...first, Successful: true });
    expect((await db.item('key')).Value.Object).toBe('b');
  });

  it('answers a repeated id with its first failure, though it would now succeed (CX-33)', async ({ db }) => {
    const id = newRequestId();
    const index = await db.createItem('key');
    const first = (await db.putItem('key', 0, { Object: 'b' }, id)).json;
    await db.deleteItem('key', index);
    expect((await db.putItem('key', 0, { Object: 'b' }, id)).json).toEqual({ ...first, Successful: false });
    expect(await db.item('key')).toBeNull();
  });

  it('uses no index for a repeated id (CX-33)', { reference: true }, async ({ db }) => {
    const id = newRequestId();
    const index = await db.createItem('key');
    const first = (await db.deleteItem('key', index, id)).json;
    const repeat = async () => expect((await db.deleteItem('key', index, id)).json).toEqual(first);
    expect(await indexesUsedBy(db, repeat)).toBe(0);
  });

  it('knows a repeat by its id alone, not by key, body or database (CX-34)', async ({ db, createDatabase }) => {
    const other = await createDatabase();
    const id = newRequestId();
    const first = (await db.putItem('a', 0, { Object: 1 }, id)).json;
    expect((await other.putItem('b', 0, { Object: 2 }, id)).json).toEqual(first);
    expect(await other.keys()).toEqual([]);
  });

  it('remembers the last 2048 commands (CX-34)', { reference: true, transport: 'in process' }, async (world) => {
    const { db, reference } = world;
    const runCommands = async (count) => {
      const request = { method: 'DELETE', headers: {} };
      for (let n = 0; n < count; n++) {
        await reference.handle({ ...request, url: `${db.url}/cmpxchg?key=absent&index=1&${newRequestId()}` });
      }
    };
    const id = newRequestId();
    const create = async () => (await db.putItem('key', 0, { Object: 1 }, id)).json.Successful;
    await create();
    await runCommands(2040);
    expect(await create()).toBe(true);
    await runCommands(16);
    expect(await create()).toBe(false);
  });

  it('counts each request without an id as new (CX-35, NET-21)', async ({ db }) => {
    expect((await db.putItem('key', 0, { Object: 1 })).json.Successful).toBe(true);
    expect((await db.putItem('key', 0, { Object: 1 })).json.Successful).toBe(false);
  });

  it('answers a resent batch as before and writes nothing (CT-36)', async ({ db }) => {
    const query = newRequestId();
    const commands = [put('users/1', { version: 1 }), putItem('key', 0)];
    const first = expectStatus(await db.clusterBatch(commands, { query }), 201);
    const vector = first.Results[0]['@change-vector'];
    await db.writeGuarded('users/1', { version: 2 }, vector);
    const before = await db.contents();
    const again = expectStatus(await db.clusterBatch(commands, { query }), 201);
    expect(again.TransactionIndex).toBe(first.TransactionIndex);
    expect(again.Results[0]['@change-vector']).toBe(vector);
    expect(await db.contents()).toEqual(before);
  });

  it('rejects a resent batch as before, though it would now pass (CT-36)', async ({ db }) => {
    const query = newRequestId();
    const index = await db.createItem('key');
    expectViolations(await db.clusterBatch([putItem('key', 0)], { query }), itemViolation('key', 0, index));
    await db.deleteItem('key', index);
    expectViolations(await db.clusterBatch([putItem('key', 0)], { query }), itemViolation('key', 0, index));
    expect(await db.item('key')).toBeNull();
  });
};
