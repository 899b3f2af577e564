import { setTimeout as sleep } from 'node:timers/promises';
import type { Topic } from '../../support/suite.js';
import { expectStatus, inCollection, put } from '../../support/wire.js';

const MINORS = 'from Users where age < 18';

const user = (id, age) => put(id, inCollection('Users', { age }));

/** Starts the operation and gives its last state. */
async function deleteMatches(db, Query, options) {
  const started = expectStatus(await db.send('DELETE', `/queries?${options}`, { body: { Query } }), 200);
  expect(started).toEqual({ OperationId: expect.any(Number), OperationNodeTag: expect.stringMatching(/^[A-Z]+$/) });
  for (;;) {
    const state = await db.read(`/operations/state?id=${started.OperationId}&nodeTag=${started.OperationNodeTag}`);
    if (state.Status !== 'InProgress') return state;
    await sleep(50);
  }
}

export const deleteByQuery: Topic = (it) => {
  it('deletes single-node, and reports the total (QRY-20 to QRY-22, QRY-24)', async ({ db }) => {
    await db.clusterBatch([user('a', 9), user('b', 17), user('c', 18)]);
    const { items } = await db.contents();
    const state = await deleteMatches(db, MINORS, 'allowStale=&details=&staleTimeout=00:00:15');
    expect(state).toMatchObject({ Status: 'Completed', Result: { Total: 2 } });
    expect(await db.contents()).toEqual({ documents: [await db.document('c')], items });
    expectStatus(await db.get('/operations/state?id=987654321'), 404);
  });

  it('faults on a stale index, or with allowStale goes by what it saw (QRY-22 to QRY-24)', async ({ db }) => {
    await db.batch([user('grown', 17)]);
    await db.holdIndexes(MINORS);
    await db.batch([user('grown', 18), user('new', 1)]);
    const message = expect.stringContaining('Index is stale');
    expect(await deleteMatches(db, MINORS, 'allowStale=')).toMatchObject({
      Status: 'Faulted',
      Result: { Type: 'System.InvalidOperationException', Message: message, Error: message, StatusCode: 500 },
    });
    expect(await db.ids()).toEqual(['grown', 'new']);
    await deleteMatches(db, MINORS, 'allowStale=true');
    expect(await db.ids()).toEqual(['new']);
  });
};
