import { Collection, Exclude, Expose, InvalidArgumentException, MappingError, Transform, Type } from 'ravenkit';
import { createRavenServer } from 'ravenkit/mocks';
import { create, load, mapperFor, reload } from './support.js';

const WHEN = new Date('2025-03-01T10:00:00.123Z');

class Pet {
  name = '';
}
class Cat extends Pet {}
class Dog extends Pet {
  @Expose({ name: 'Tricks' }) tricks = 0;
}
const subTypes = [
  { name: 'cat', value: Cat },
  { name: 'dog', value: Dog },
];

@Collection('Owners')
class Owner {
  @Type(() => Pet, { discriminator: { property: 'kind', subTypes } }) pets = [];
  @Type(() => Dog) favourite = null;
  @Type(() => Dog) byName = new Map();
}

describe('classes', () => {
  test('a discriminator is written without touching the instance, and chooses the class', () => {
    const owner = Object.assign(new Owner(), { pets: [new Cat(), new Dog()] });
    expect(create(owner).save()).toContain('[{"name":"","kind":"cat"},{"name":"","Tricks":0,"kind":"dog"}]');
    expect(owner.pets[0]).not.toHaveProperty('kind');
    expect(reload(owner, Owner).pets).toStrictEqual([new Cat(), new Dog()]);
  });

  test('an unknown discriminator gives the base class and is kept', () => {
    const document = load('{"pets":[{"kind":"fish","name":"a"}]}', Owner);
    document.entity.pets[0].name = 'b';
    expect(document.entity.pets[0].constructor).toBe(Pet);
    expect(document.save()).toBe('{"pets":[{"kind":"fish","name":"b"}]}');
  });

  test('a null child can gain a value, which may be a plain object', () => {
    const document = load('{"favourite":null}', Owner);
    document.entity.favourite = { name: 'Rex', tricks: 2 };
    expect(document.save()).toBe('{"favourite":{"name":"Rex","Tricks":2}}');
    expect(load(document.document, Owner).entity.favourite).toStrictEqual(
      Object.assign(new Dog(), { name: 'Rex', tricks: 2 }),
    );
  });

  test('a Map of instances may have any key', () => {
    const owner = new Owner();
    for (const key of ['size', 'get', '__proto__', 'constructor', 7]) owner.byName.set(key, new Dog());
    expect(reload(owner, Owner).byName).toStrictEqual(owner.byName);
  });

  test('a Map that a transform reads is written as an object, as class-transformer writes it', () => {
    class Scores {
      @Transform(({ value }) => new Map(Object.entries(value)), { toClassOnly: true }) points = new Map();
    }
    const scores = new Scores();
    scores.points.set('ann', 1);
    expect(reload(scores, Scores).points).toEqual(new Map([['ann', 1]]));
  });

  test('a registered subclass is chosen over the class asked for, and an unrelated one is not', () => {
    expect(reload(new Cat(), Pet, [Cat]).constructor).toBe(Cat);
    expect(reload(new Cat(), Dog, [Cat]).constructor).toBe(Dog);
  });

  test('getters and methods are called only if they are exposed', () => {
    class Report {
      callback = jest.fn();
      get broken() {
        throw new Error('called');
      }
      @Expose() get total() {
        return 3;
      }
      @Expose() label() {
        return 'three';
      }
    }
    const report = new Report();
    expect(create(report).save()).toBe('{"total":3,"label":"three"}');
    expect(report.callback).not.toHaveBeenCalled();
  });

  test('an edit through an accessor with a private field is saved', () => {
    class Account {
      #balance = 0;
      get balance() {
        return this.#balance;
      }
      set balance(value) {
        this.#balance = value;
      }
    }
    const document = load('{"balance":5}', Account);
    document.entity.balance += 1;
    expect(document.save()).toBe('{"balance":6}');
  });

  test('an exposed property that the document lacks keeps its default, or is computed from the rest', () => {
    class User {
      @Expose() role = 'guest';
      @Expose() @Transform(({ obj }) => obj.address.city, { toClassOnly: true }) city;
    }
    const document = load('{"address":{"city":"Oslo"}}', User);
    expect(document.entity).toMatchObject({ role: 'guest', city: 'Oslo' });
    expect(document.save()).toBeNull();
  });

  test('a sealed instance keeps its hidden fields when it moves', () => {
    class Item {
      @Exclude() secret;
      constructor() {
        Object.seal(this);
      }
    }
    class Box {
      @Type(() => Item) items;
    }
    const document = load('{"items":[{"secret":1},{"secret":2}]}', Box);
    document.entity.items.shift();
    expect(document.save()).toBe('{"items":[{"secret":2}]}');
  });

  test('@Collection is inherited, and needs a name', async () => {
    class Breeder extends Owner {}
    const session = createRavenServer().createStore('shop').openSession();
    const breeder = new Breeder();
    await session.store(breeder);
    expect(session.advanced.getMetadataFor(breeder)['@collection']).toBe('Owners');
    expect(() => Collection(' ')).toThrow(InvalidArgumentException);
    expect(() => Collection(Breeder)).toThrow("as in @Collection('Users')");
  });
});

describe('values', () => {
  test('what JSON lacks is left out or converted', () => {
    const bare = Object.assign(Object.create(null), { a: 1 });
    const entity = {
      gone: undefined,
      [Symbol('s')]: 1,
      list: [undefined],
      bare,
      again: bare,
      link: new URL('https://example.test/'),
    };
    expect(create(entity).save()).toBe('{"list":[null],"bare":{"a":1},"again":{"a":1},"link":"https://example.test/"}');
  });

  test('a bigint is written with all its digits, and read back by @Type(() => BigInt)', () => {
    class Ledger {
      @Type(() => BigInt) total;
    }
    const document = load('{"total":9007199254740993}', Ledger);
    expect(document.save()).toBeNull();
    document.entity.total += 2n;
    expect(document.save()).toBe('{"total":9007199254740995}');
  });

  test('a default Date or Set tells how to read a document that has no hints', () => {
    class Post {
      at = new Date();
      tags = new Set();
    }
    const document = load('{"at":"2025-03-01T12:00:00.123+02:00","tags":["a","a"]}', Post);
    expect(document.entity).toMatchObject({ at: WHEN, tags: new Set(['a']) });
    expect(document.save()).toBeNull();
  });

  test('metadata changes only where the program changed it', () => {
    const mapper = mapperFor();
    const stored = { '@expires': '2025-03-01T10:00:00.1234567Z', tags: ['a'] };
    const metadata = mapper.readMetadata(stored);
    metadata['@expires'] = WHEN;
    expect(mapper.captureMetadata(metadata, 'docs/1', stored)).toBe(stored);
    metadata.tags.push(WHEN);
    expect(mapper.captureMetadata(metadata, 'docs/1', stored)).toEqual({
      ...stored,
      tags: ['a', '2025-03-01T10:00:00.1230000Z'],
    });
  });

  test.each([
    ['a Date', WHEN, undefined],
    ['a Map', new Map([['size', new Set([WHEN])]]), undefined],
    ['an instance', Object.assign(new Owner(), { id: 'kept', pets: [new Dog()] }), Owner],
    ['an array of instances', [new Dog()], Dog],
    ['null', null, Owner],
  ])('%s maps the same way as a compare-exchange value', async (_, value, type) => {
    const store = createRavenServer().createStore('shop');
    const writing = store.openSession({ transactionMode: 'ClusterWide' });
    writing.advanced.clusterTransaction.createCompareExchangeValue('key', value);
    await writing.saveChanges();

    const reading = store.openSession({ transactionMode: 'ClusterWide' });
    expect((await reading.advanced.clusterTransaction.getCompareExchangeValue('key', type)).value).toStrictEqual(value);
    await reading.saveChanges();
    expect(reading.advanced.numberOfRequests).toBe(1);
  });
});

describe('what cannot be mapped', () => {
  const cycle = { children: [] };
  cycle.children.push({ parent: cycle });

  test.each([
    ['a cycle', cycle, 'data.children[0].parent', 'cycle'],
    ['NaN', [{ price: NaN }], 'data[0].price', 'NaN'],
    ['Infinity', new Set([1, -Infinity]), 'data[1]', '-Infinity'],
    ['an invalid Date', new Map([['a', { at: new Date('never') }]]), 'data[0].at', 'Date is invalid'],
    ['a symbol', Symbol('s'), 'data', 'symbol'],
    ['a function in an array', [() => 1], 'data[0]', 'function'],
    ['a typed array', new Uint8Array(1), 'data', 'Uint8Array'],
    ['a Buffer', Buffer.from('a'), 'data', 'Uint8Array'],
    ['a forgotten await', Promise.resolve(1), 'data', 'Promise'],
  ])('%s fails the save with its document and path, and nothing is sent', async (_, data, path, words) => {
    const server = createRavenServer();
    const session = server.createStore('shop').openSession();
    const pet = new Pet();
    await session.store(new Pet(), 'pets/0');
    await session.store(pet, 'pets/1');
    pet.data = data;

    const error = await session.saveChanges().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(MappingError);
    expect(error).toMatchObject({ documentId: 'pets/1', path, message: expect.stringContaining(words) });
    expect(server.requests.filter(({ method }) => method === 'POST')).toEqual([]);

    delete pet.data;
    await session.saveChanges();
    expect(server.database('shop').documents()).toHaveLength(2);
  });

  test('a constructor that throws fails the load with its document and path', () => {
    class Money {
      constructor(text) {
        this.amount = text.trim();
      }
    }
    class Bill {
      @Type(() => Money) sums;
    }
    expect(() => load('{"sums":[null,{}]}', Bill)).toThrow(
      /'docs\/1' at sums\[1\]: new Money\(\) threw .* without arguments/,
    );
  });
});
