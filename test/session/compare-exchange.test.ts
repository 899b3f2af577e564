import {
  ClusterTransactionConcurrencyException,
  DeleteCompareExchangeValueOperation,
  GetCompareExchangeValueOperation,
  GetCompareExchangeValuesOperation,
  InvalidArgumentException,
  PutCompareExchangeValueOperation,
} from 'ravenkit';
import { setUp, User } from './support.js';

const put = (store, key, value, index = 0, metadata = undefined) =>
  store.operations.send(new PutCompareExchangeValueOperation(key, value, index, metadata));

describe('operations', () => {
  test('give a result, not an error, for an absent key (CX-20, CX-23, CX-26)', async () => {
    const { store } = setUp();
    const absent = { successful: false, index: 0, value: null };
    expect(await put(store, 'key', 1, 5)).toEqual(absent);
    expect(await store.operations.send(new DeleteCompareExchangeValueOperation('key', 5))).toEqual(absent);
  });

  test('tell an absent key from a null value, under any name (CX-4, CX-7, CX-8)', async () => {
    const { store } = setUp();
    const { index } = await put(store, '__proto__', null);
    const get = (keys) => store.operations.send(new GetCompareExchangeValuesOperation({ keys }));
    expect(Object.entries(await get(['__proto__', 'constructor']))).toEqual([
      ['__proto__', { key: '__proto__', index, value: null, metadata: {} }],
      ['constructor', null],
    ]);
    expect(await get(['absent'])).toEqual({ absent: null });
    expect(await store.operations.send(new GetCompareExchangeValueOperation('toString'))).toBeNull();
  });

  test('give values back as their class, with their dates', async () => {
    const { store } = setUp();
    const value = Object.assign(new User('Ann'), { joined: new Date(0) });
    expect((await put(store, 'key', value)).value).toStrictEqual(value);
    const item = await store.operations.send(new GetCompareExchangeValueOperation('key', User));
    expect(item.value).toStrictEqual(value);
  });

  test('report the current value of a failed put even if it is not of the class that was put (CX-18)', async () => {
    const { store } = setUp();
    const { index } = await put(store, 'key', 'taken');
    expect(await put(store, 'key', new User('Ann'))).toEqual({ successful: false, index, value: 'taken' });
  });

  test('split a list of keys that no URL could hold (DOC-49)', async () => {
    const { store, sent } = setUp();
    const keys = Array.from({ length: 500 }, (_, i) => `é/${'é'.repeat(40)}/${i}`);
    await put(store, keys[499], 'last');
    const items = await store.operations.send(new GetCompareExchangeValuesOperation({ keys }));
    expect(Object.keys(items)).toEqual(keys);
    expect(items[keys[499]].value).toBe('last');
    expect(Math.max(...sent.map(({ url }) => url.length))).toBeLessThan(8000);
  });

  test.each([
    ['a blank key', new PutCompareExchangeValueOperation(' ', 1, 0)],
    ['a negative index', new DeleteCompareExchangeValueOperation('key', -1)],
    ['no index', new PutCompareExchangeValueOperation('key', 1)],
    ['an expiry that is no date', new PutCompareExchangeValueOperation('key', 1, 0, { '@expires': 5 })],
    ['neither keys nor a prefix', new GetCompareExchangeValuesOperation({})],
    ['one key in place of a list', new GetCompareExchangeValuesOperation({ keys: 'key' })],
    ['something else', {}],
  ])('refuse %s before sending', async (_what, operation) => {
    const { store, sent } = setUp();
    await expect(store.operations.send(operation)).rejects.toThrow(InvalidArgumentException);
    expect(sent).toEqual([]);
  });
});

describe('in a session', () => {
  async function tracked() {
    const world = setUp();
    await put(world.other, 'keys/a', { n: 1 }, 0, { By: 'me' });
    const session = world.openClusterWide();
    const items = session.advanced.clusterTransaction;
    return { ...world, session, items, item: await items.getCompareExchangeValue('Keys/A') };
  }

  test('an item is written only while it differs from the stored one', async () => {
    const { session, item, database } = await tracked();
    await session.saveChanges();
    item.value.n = 2;
    expect(session.advanced.hasChanges()).toBe(true);
    await session.saveChanges();
    await session.saveChanges();
    expect(session.advanced.numberOfRequests).toBe(2);
    expect(database.compareExchangeItem('keys/a')).toEqual({ ...item, key: 'keys/a', metadata: { By: 'me' } });
  });

  test('a listing neither drops an edit nor renews the index that it is checked at', async () => {
    const { session, items, item, other } = await tracked();
    item.value.n = 2;
    await put(other, 'keys/a', { n: 9 }, item.index);
    expect((await items.getCompareExchangeValues('keys/'))['keys/a']).toBe(item);
    expect(item.value.n).toBe(2);
    await expect(session.saveChanges()).rejects.toThrow(ClusterTransactionConcurrencyException);
  });

  test('an edit and a delete during a save stay pending', async () => {
    const { session, items, item, holdReply, database } = await tracked();
    item.value.n = 2;
    const created = items.createCompareExchangeValue('keys/b', 'first');
    const hold = holdReply('bulk_docs');
    const save = session.saveChanges();
    await hold.served;
    created.value = 'second';
    items.deleteCompareExchangeValue(item);
    hold.release();
    await save;
    await session.saveChanges();
    expect(database.compareExchangeItems()).toMatchObject([{ key: 'keys/b', value: 'second' }]);
  });

  test('a key takes one delete or create a save (CT-18)', async () => {
    const { session, items, item, database } = await tracked();
    expect(() => items.createCompareExchangeValue('keys/a', 1)).toThrow(/already tracked/);
    items.deleteCompareExchangeValue(item);
    expect(() => items.createCompareExchangeValue('keys/a', 1)).toThrow(/already deleted/);
    expect(await items.getCompareExchangeValues('keys/')).toEqual({});
    await session.saveChanges();
    items.createCompareExchangeValue('keys/a', 'again');
    await session.saveChanges();
    expect(database.compareExchangeItem('keys/a').value).toBe('again');
  });

  test('overlapping gets give one item, and an absent key is asked for once', async () => {
    const { session, items } = await tracked();
    session.advanced.clear();
    const [one, many] = await Promise.all([
      items.getCompareExchangeValue('keys/a'),
      items.getCompareExchangeValues(['KEYS/A', 'absent']),
    ]);
    expect(many['KEYS/A']).toBe(one);
    expect(await items.getCompareExchangeValue('Absent')).toBeNull();
    expect([session.advanced.numberOfRequests, items.numberOfTrackedCompareExchangeValues]).toEqual([3, 2]);
  });

  test('a change is not sent single-node', async () => {
    const { session, item } = await tracked();
    item.value.n = 2;
    session.advanced.transactionMode = 'SingleNode';
    await expect(session.saveChanges()).rejects.toThrow(/require the TransactionMode to be set to ClusterWide/);
  });
});
