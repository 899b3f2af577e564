import type { ClientTopic } from '../../support/clients.js';
import { User } from '../../support/models.js';
import { CLUSTER_WIDE, createUser, expectClusterConflict, expectFailure, inSession } from '../../support/sessions.js';
import { guardIndexOf, putItem } from '../../support/wire.js';

function open(store) {
  const session = store.openSession(CLUSTER_WIDE);
  return { session, items: session.advanced.clusterTransaction };
}

export const compareExchangeSessions: ClientTopic = (it) => {
  it('creates, changes and deletes items in one transaction with documents (CT-16, CT-28)', async ({ store, db }) => {
    await db.clusterBatch([putItem('changed', 0, 1), putItem('by-item', 0), putItem('by-key', 0)]);
    const before = await db.contents();
    const { session, items } = open(store);
    const created = items.createCompareExchangeValue('created', { owner: 'Ann' });
    const changed = await items.getCompareExchangeValue('changed');
    changed.value += 1;
    items.deleteCompareExchangeValue(await items.getCompareExchangeValue('by-item'));
    items.deleteCompareExchangeValue('by-key', changed.index);
    await session.store(new User(), 'users/1');
    expect(await db.contents()).toEqual(before);
    await session.saveChanges();
    const Index = guardIndexOf(await db.vector('users/1'));
    expect((await db.contents()).items).toMatchObject([
      { Key: 'changed', Index, Value: { Object: 2 } },
      { Key: 'created', Index, Value: { Object: { owner: 'Ann' } } },
      { Key: 'rvn-atomic/users/1', Index },
    ]);
    expect([created.index, changed.index]).toEqual([Index, Index]);
  });

  it('writes no document when the key is taken (CT-15)', async ({ store, db }) => {
    await db.createItem('emails/ann', 'users/1');
    const { session, items } = open(store);
    items.createCompareExchangeValue('Emails/Ann', 'users/2');
    await session.store(new User(), 'users/2');
    await expectClusterConflict(session);
    expect(await db.ids()).toEqual([]);
    expect((await db.item('emails/ann')).Value.Object).toBe('users/1');
  });

  it('fails a change or a delete from an older index (CT-16)', async ({ store, db }) => {
    const index = await db.createItem('key', 1);
    const [editor, remover] = [open(store), open(store)];
    (await editor.items.getCompareExchangeValue('key')).value = 2;
    remover.items.deleteCompareExchangeValue(await remover.items.getCompareExchangeValue('key'));
    await db.putItem('key', index, { Object: 3 });
    await expectClusterConflict(editor.session);
    await expectClusterConflict(remover.session);
    expect((await db.item('key')).Value.Object).toBe(3);
  });

  it('tracks items, absent ones too, and sends nothing for unchanged ones', async ({ store, db }) => {
    await db.createItem('key', { a: [1] });
    const { session, items } = open(store);
    const item = await items.getCompareExchangeValue('key');
    expect(item.value).toEqual({ a: [1] });
    expect(await items.getCompareExchangeValue('KEY')).toBe(item);
    expect([await items.getCompareExchangeValue('x'), await items.getCompareExchangeValue('x')]).toEqual([null, null]);
    await session.saveChanges();
    expect(session.advanced.numberOfRequests).toBe(2);
  });

  it('creates an item that it read as absent, and changes it after the save', async ({ store, db }) => {
    const { session, items } = open(store);
    await items.getCompareExchangeValue('key');
    const item = items.createCompareExchangeValue('key', { count: 1 });
    await session.saveChanges();
    item.value.count = 2;
    await session.saveChanges();
    expect(await db.item('key')).toMatchObject({ Index: item.index, Value: { Object: { count: 2 } } });
  });

  it('gets many by key or by prefix (CX-8, CX-10)', async ({ store, db }) => {
    await db.clusterBatch([putItem('k/a', 0, 'A'), putItem('k/b', 0, 'B'), putItem('other', 0)]);
    expect(await open(store).items.getCompareExchangeValues(['k/a', 'absent'])).toEqual({
      'k/a': expect.objectContaining({ value: 'A' }),
      absent: null,
    });
    expect(Object.keys(await open(store).items.getCompareExchangeValues('k/'))).toEqual(['k/a', 'k/b']);
  });

  it('saves metadata with a new item (CX-5)', async ({ store, db }) => {
    const { session, items } = open(store);
    items.createCompareExchangeValue('key', 'value').metadata.By = 'signup';
    await session.saveChanges();
    expect((await db.item('key')).Value).toEqual({ Object: 'value', '@metadata': { By: 'signup' } });
  });

  it('saves a change to metadata alone', async ({ store, db, perClient }) => {
    await db.clusterBatch([putItem('text', 0, 'value'), putItem('object', 0, { a: 1 })]);
    const { session, items } = open(store);
    for (const key of ['text', 'object']) (await items.getCompareExchangeValue(key)).metadata.By = 'editor';
    await session.saveChanges();
    const metadata = { By: 'editor' };
    expect((await db.item('text')).Value).toEqual({ Object: 'value', '@metadata': metadata });
    // The official client misses the change when the value is an object.
    expect((await db.item('object')).Value['@metadata']).toEqual(
      perClient({ ravenkit: metadata, official: undefined }),
    );
  });

  it('keeps metadata when the value alone changes (CX-5)', async ({ store, db, perClient }) => {
    await db.createItem('key', 1, { By: 'signup' });
    const { session, items } = open(store);
    (await items.getCompareExchangeValue('key')).value = 2;
    await session.saveChanges();
    // The official client's sessions never see stored metadata, so they erase it.
    const metadata = perClient({ ravenkit: { By: 'signup' }, official: undefined });
    expect((await db.item('key')).Value).toEqual({ Object: 2, '@metadata': metadata });
  });

  it('refuses to create a key twice, or to use items in a single-node session', async ({ store }) => {
    const { items } = open(store);
    items.createCompareExchangeValue('key', 1);
    await expectFailure(() => items.createCompareExchangeValue('KEY', 2), 'InvalidOperationException');
    const outside = () => store.openSession().advanced.clusterTransaction.createCompareExchangeValue('key', 1);
    expect((await expectFailure(outside, 'InvalidOperationException')).message).toContain('ClusterWide');
  });

  it('neither reads nor writes a guard (CT-13, CT-14)', async ({ store, db }) => {
    await createUser(store, CLUSTER_WIDE, 'users/1');
    const read = open(store).items.getCompareExchangeValue('rvn-atomic/users/1');
    expect((await expectFailure(read, 'InvalidOperationException')).message).toContain('atomic guard');
    const write = inSession(store, CLUSTER_WIDE, (session) =>
      session.advanced.clusterTransaction.createCompareExchangeValue('rvn-atomic/users/2', 1),
    );
    expect((await expectFailure(write, 'CompareExchangeInvalidKeyException')).message).toContain('atomic guard');
    expect(await db.keys()).toEqual(['rvn-atomic/users/1']);
  });
};
