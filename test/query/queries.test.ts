import {
  ClusterTransactionConcurrencyException,
  CmpXchg,
  GroupByField,
  InvalidArgumentException,
  InvalidOperationException,
  InvalidQueryException,
  PutCompareExchangeValueOperation,
  RavenTimeoutException,
} from 'ravenkit';
import { Address, BORN, namesOf, Person, setUpPeople } from './support.js';

let world, session;
const people = () => session.query(Person);

beforeEach(async () => {
  world = await setUpPeople();
  session = world.open();
});

describe('building', () => {
  test('a method called for its effect changes the query', async () => {
    const query = people();
    const names = query.selectFields('name');
    query.whereEquals('address.city', 'oslo');
    query.orderBy('age', 'Long');
    expect(await names.all()).toEqual(['Bob', 'Ann']);
  });

  test('running a query leaves it as it was', async () => {
    const query = people().orderBy('name').skip(1);
    expect([await query.count(), await query.any(), (await query.first()).name]).toEqual([3, true, 'Bob']);
    expect(await namesOf(query)).toEqual(['Bob', 'Cy']);
    expect(await namesOf(query.whereLessThan('age', 5).skip(0))).toEqual(['Cy']);
  });

  test('a value is taken when it is given', async () => {
    const ages = [30];
    const query = people().whereIn('age', ages);
    ages.push(9);
    expect(await namesOf(query)).toEqual(['Ann']);
  });

  test('renamed fields are queried under their stored names, and dates as they are stored', async () => {
    const query = people().whereEquals('name', 'Ann').whereEquals('address.zip', '01').whereEquals('born', BORN);
    expect(String(query)).toBe("from 'People' where full_name = $p0 and address.'zip code' = $p1 and born = $p2");
    expect(await namesOf(query)).toEqual(['Ann']);
  });

  test('the identity property of the conventions is the id', () => {
    world.store.conventions.identityProperty = 'key';
    expect(String(people().whereExists('key').whereExists('id'))).toContain('exists(id()) and exists(id)');
  });

  test('a compare-exchange item can supply the value (QRY-19)', async () => {
    await world.store.operations.send(new PutCompareExchangeValueOperation('emails/bob', 'people/bob', 0));
    expect(await namesOf(people().whereEquals('id', CmpXchg.value('emails/bob')))).toEqual(['Bob']);
  });

  test.each([
    () => people().take(-1),
    () => people().skip(1.5),
    () => people().orderBy('age', 'long'),
    () => people().search('name', 'a', 'and'),
    () => people().whereExists(''),
    () => people().selectFields([]),
    () => session.query('People'),
    () => session.query({ collection: '' }),
    () => session.query({ collection: 'People', indexName: 'People/ByName' }),
  ])('bad argument %# is refused', (call) => {
    expect(call).toThrow(InvalidArgumentException);
  });
});

describe('results', () => {
  test('first and single say how many there were', async () => {
    const nobody = people().whereEquals('age', 99);
    expect([await nobody.firstOrNull(), await nobody.singleOrNull(), await nobody.any()]).toEqual([null, null, false]);
    for (const run of [() => nobody.first(), () => nobody.single(), () => people().singleOrNull()]) {
      await expect(run()).rejects.toThrow(InvalidOperationException);
    }
    expect(await people().take(1).single()).toBeInstanceOf(Person);
  });

  test('held entities keep their edits, deleted ones are left out, and the others are tracked', async () => {
    const ann = await session.load('people/ann', Person);
    ann.age = 31;
    await session.delete('people/cy');
    const [first, bob, ...rest] = await people().orderBy('name').all();
    expect(first).toBe(ann);
    expect(rest).toEqual([]);
    bob.age = 10;
    await session.saveChanges();
    expect([(await world.stored('people/ann')).age, (await world.stored('people/bob')).age]).toEqual([31, 10]);
  });

  test('noTracking leaves the session as it was', async () => {
    const bob = await people().whereEquals('name', 'Bob').include('boss').noTracking().single();
    expect([bob.id, session.advanced.isLoaded(bob.id), session.advanced.isLoaded(bob.boss)]).toEqual([
      'people/bob',
      false,
      false,
    ]);
  });

  test('projections have the values that a load gives, and are not tracked (QRY-7)', async () => {
    const ann = await people()
      .orderBy('name')
      .selectFields(['id', 'name', 'born', 'boss', 'address', 'address.zip'])
      .first();
    const address = Object.assign(new Address(), { zip: '01', city: 'Oslo' });
    expect(ann).toStrictEqual({ id: 'people/ann', name: 'Ann', born: BORN, boss: null, address, 'address.zip': '01' });
    expect(await people().orderBy('name').selectFields('age').all()).toEqual([30, 9, 0]);
    expect(await people().orderBy('name').selectFields('tags').all()).toEqual([['a', 'b'], ['b'], []]);
    expect(await people().selectFields('address.city').distinct().orderBy('address.city').all()).toEqual([
      'Oslo',
      'Rome',
    ]);
    expect(session.advanced.isLoaded('people/ann')).toBe(false);
  });

  test('a projection can fill a class', async () => {
    class Badge {
      name = '';
    }
    const badge = await people().orderBy('name').selectFields('name', Badge).first();
    expect(badge).toStrictEqual(Object.assign(new Badge(), { name: 'Ann' }));
  });

  test('groups have their keys, counts and sums', async () => {
    const cities = () => people().groupBy('address.city').selectKey('address.city', 'city');
    expect(await cities().selectCount().whereGreaterThan('count', 1).all()).toEqual([{ city: 'Oslo', count: 2 }]);
    expect(await cities().selectSum(new GroupByField('age', 'years')).orderBy('years', 'Long').all()).toEqual([
      { city: 'Rome', years: 0 },
      { city: 'Oslo', years: 39 },
    ]);
    class Tally {}
    const tally = await people().groupBy('name').selectKey('name').selectCount().orderBy('name').ofType(Tally).first();
    expect(tally).toStrictEqual(Object.assign(new Tally(), { name: 'Ann', count: 1 }));
  });

  test('a stale index shows in the statistics, and can be waited for (QRY-8)', async () => {
    let statistics;
    const query = people().whereEquals('address.city', 'Oslo').take(1);
    world.server.holdIndexes();
    await session.delete('people/cy');
    await session.saveChanges();
    await query.statistics((given) => (statistics = given)).all();
    expect(statistics).toMatchObject({ isStale: true, totalResults: 2, indexName: expect.stringMatching(/^Auto\//) });

    const held = new Promise((resolve) =>
      world.intercept('/queries', (_request, forward) => {
        resolve();
        return forward();
      }),
    );
    const outcome = query
      .waitForNonStaleResults(1000)
      .all()
      .catch((error) => error);
    await held;
    world.server.clock.advance(1000);
    expect(await outcome).toBeInstanceOf(RavenTimeoutException);
    world.server.releaseIndexes();
    await query.all();
    expect(statistics.isStale).toBe(false);
  });

  test('an unknown index and bad RQL are errors (QRY-5)', async () => {
    await expect(session.query({ indexName: 'None' }).all()).rejects.toMatchObject({
      name: 'IndexDoesNotExistException',
    });
    await expect(people().openSubclause().whereExists('age').all()).rejects.toThrow(InvalidQueryException);
  });
});

describe('raw queries', () => {
  test('paging keeps clear of their parameters and of a closing comment', async () => {
    const query = session.advanced.rawQuery('from People where age > $p1 order by full_name // not babies', Person);
    expect(await namesOf(query.addParameter('p1', 5).skip(1))).toEqual(['Bob']);
    expect(() => query.addParameter('$p1', 6)).toThrow(InvalidOperationException);
  });

  test('their projections are not tracked', async () => {
    const row = await session.advanced.rawQuery("from People where id() = 'people/ann' select age").single();
    expect([row, session.advanced.isLoaded('people/ann')]).toEqual([{ age: 30 }, false]);
  });
});

describe('includes', () => {
  const both = (builder) => builder.includeDocuments('boss').includeCompareExchangeValue('email');

  test.each([
    ['a query', () => people().whereEquals('name', 'Bob').include('boss').single()],
    ['session.include', () => session.include('email').include('boss').load('people/bob', Person)],
    ['the option', () => session.load(['people/bob'], { includes: ['boss'] })],
  ])('%s spares the load of a related document (DOC-5)', async (_, read) => {
    await read();
    expect((await session.load('people/ann', Person)).name).toBe('Ann');
    expect(session.advanced.numberOfRequests).toBe(1);
  });

  test('they are fetched for a document that is already held, which keeps its edits', async () => {
    const bob = await session.load('people/bob', Person);
    bob.age = 10;
    expect(await session.include('boss').load('people/bob')).toBe(bob);
    expect([bob.age, session.advanced.isLoaded('people/ann')]).toEqual([10, true]);
  });

  test.each([
    ['a query', () => people().include(both).all()],
    ['a load', () => session.load(['people/ann', 'people/bob'], { documentType: Person, includes: both })],
  ])('%s brings compare-exchange items, absent ones too (CT-47)', async (_, read) => {
    await world.store.operations.send(new PutCompareExchangeValueOperation('emails/bob', 'people/bob', 0));
    session = world.openClusterWide();
    await read();
    const items = await session.advanced.clusterTransaction.getCompareExchangeValues(['emails/ann', 'emails/bob']);
    expect(items).toMatchObject({ 'emails/ann': null, 'emails/bob': { value: 'people/bob' } });
    expect(session.advanced.numberOfRequests).toBe(1);
  });
});

describe.each([
  ['queried', () => people().whereEquals('name', 'Ann').single()],
  [
    'included',
    () =>
      session
        .include('boss')
        .load('people/bob')
        .then(({ boss }) => session.load(boss, Person)),
  ],
])('a cluster-wide save of a document that was %s', (_, readAnn) => {
  beforeEach(async () => {
    world = await setUpPeople('ClusterWide');
    session = world.openClusterWide();
  });

  test('conflicts with a save in between', async () => {
    (await readAnn()).age = 31;
    const rival = world.openClusterWide();
    (await rival.load('people/ann', Person)).age = 32;
    await rival.saveChanges();
    await expect(session.saveChanges()).rejects.toThrow(ClusterTransactionConcurrencyException);
  });

  test('passes a guard that its vector does not mention (CT-44)', async () => {
    const single = world.open();
    await single.delete('people/ann');
    await single.saveChanges();
    await single.store(Object.assign(new Person(), { name: 'Ann' }), 'people/ann');
    await single.saveChanges();
    (await readAnn()).age = 31;
    await session.saveChanges();
    expect((await world.stored('people/ann')).age).toBe(31);
  });
});
