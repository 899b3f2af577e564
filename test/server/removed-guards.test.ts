import { createRavenServer } from 'ravenkit/mocks';
import { sender } from './wire.js';

describe.each(['documented', 'server'] as const)('under the %s rules, a guard removed after the load', (rules) => {
  async function loadedBeforeRemoval() {
    const send = sender(createRavenServer({ databases: ['shop'], rules }));
    const { Results, TransactionIndex } = (await send.clusterWide([{ Type: 'PUT', Id: 'a', Document: {} }])).json;
    expect((await send('DELETE', `/cmpxchg?key=rvn-atomic/a&index=${TransactionIndex}`)).json.Successful).toBe(true);
    return { send, vector: Results[0]['@change-vector'] };
  }

  it('does not fail a check of what was only read (DOC-34)', async () => {
    const { send, vector } = await loadedBeforeRemoval();
    expect((await send.batch([{ Type: 'BatchTrackChanges', TrackedEntities: { a: vector } }])).status).toBe(201);
  });

  it('does not fail a single-node delete, which still notices an earlier one (AG-26, DOC-30)', async () => {
    const { send, vector } = await loadedBeforeRemoval();
    const remove = [{ Type: 'DELETE', Id: 'a', ChangeVector: vector }];
    expect([(await send.batch(remove)).status, (await send.batch(remove)).status]).toEqual([201, 409]);
  });
});
