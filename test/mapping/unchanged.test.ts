import { Exclude, Expose, Transform, Type } from 'ravenkit';
import { load } from './support.js';

class Line {
  Product;
  @Type(() => Date) Shipped;
  @Exclude() Cost;
  Quantity = 1;
}

class Order {
  @Expose({ name: 'Company' }) company;
  @Type(() => Line) Lines;
  @Type(() => Line) Gift;
  createdAt = new Date();
  active = true;
}

const A = '{"Cost":1.50,"Product":"a","Shipped":"2025-03-01T10:00:00.1234567","Serial":9007199254740993}';
const B = '{"Serial":9007199254740992,"Product":"b","Cost":2.50,"Shipped":"2025-03-01T10:00:00.1239999Z"}';
const order = (lines, rest = '') => `{"Lines":[${lines}],"Company":"c","Gift":null${rest}}`;

describe('a document written by .NET', () => {
  test('is unchanged when loaded into a class with defaults', () => {
    const document = load(order([A, B]), Order);
    expect(document.entity.Lines[0]).toMatchObject({ Product: 'a', Cost: undefined, Serial: 9007199254740992 });
    expect(document.save()).toBeNull();
  });

  test('keeps all else, and gains no type metadata, when one field is edited', () => {
    const document = load(order([A, B]), Order);
    document.entity.Lines[0].Product = 'x';
    expect(document.save()).toBe(order([A.replace('"a"', '"x"'), B]));
    expect(document.document).toContain('"@metadata":{}');
  });

  test.each([
    ['reordered', (lines) => lines.reverse(), [B, A]],
    ['removed', (lines) => lines.shift(), [B]],
    ['inserted', (lines) => lines.unshift(new Line()), ['{"Quantity":1}', A, B]],
    ['repeated', (lines) => lines.push(lines[0]), [A, B, A]],
    ['replaced', (lines) => (lines[0] = new Line()), ['{"Quantity":1}', B]],
  ])('keeps hidden fields and digits with their items when those are %s', (_, change, expected) => {
    const document = load(order([A, B]), Order);
    change(document.entity.Lines);
    expect(document.save()).toBe(order(expected));
    expect(document.save()).toBeNull();
  });

  test('keeps them with an object that is moved to another field, over several saves', () => {
    const document = load(order([A, B]), Order);
    document.entity.Lines[1].Product = 'x';
    document.save();
    document.entity.Gift = document.entity.Lines.pop();
    expect(document.save()).toBe(order([A]).replace('null', B.replace('"b"', '"x"')));
  });

  test('does not leak an excluded field into another document, but keeps the digits', () => {
    const [line] = load(order([B.replace('0992', '0993')]), Order).entity.Lines;
    const other = load(order([]), Order, { id: 'docs/2' });
    other.entity.Gift = line;
    expect(other.save()).toContain(
      '"Gift":{"Serial":9007199254740993,"Product":"b","Shipped":"2025-03-01T10:00:00.1239999Z","Quantity":1}',
    );
  });

  test('writes a default once the program has changed it, also when it is changed back', () => {
    const document = load(order([]), Order);
    document.entity.active = false;
    expect(document.save()).toBe(order([], ',"active":false'));
    document.entity.active = true;
    expect(document.save()).toBe(order([], ',"active":true'));
  });

  test('is unchanged again when an edit is undone before the save', () => {
    const document = load(order([A]), Order);
    document.entity.active = false;
    expect(document.hasChanged()).toBe(true);
    document.entity.active = true;
    expect(document.save()).toBeNull();
  });

  test('tells a Date that was changed in place from one replaced by an equal Date', () => {
    const document = load(order([B]), Order);
    const [line] = document.entity.Lines;
    const loaded = line.Shipped;
    line.Shipped = new Date(loaded.getTime());
    expect(document.save()).toBeNull();
    line.Shipped = loaded;
    loaded.setUTCFullYear(2030);
    expect(document.save()).toContain('"2030-03-01T10:00:00.1230000Z"');
  });

  test('keeps a dictionary as an object, with its order', () => {
    class Stock {
      counts = new Map();
    }
    const document = load('{"counts":{"9":1.0,"size":2,"3":4,"__proto__":5}}', Stock);
    expect([...document.entity.counts.keys()]).toEqual(['9', 'size', '3', '__proto__']);
    document.entity.counts = new Map(document.entity.counts).set(1, 0);
    expect(document.save()).toBe('{"counts":{"9":1.0,"size":2,"3":4,"__proto__":5,"1":0}}');
    expect(document.hints).toBeUndefined();
  });
});

test('a huge number keeps its digits when it is copied within the document', () => {
  const document = load('{"rows":[{"n":1},{"n":1234567890123456789}]}');
  document.entity.rows = document.entity.rows.slice(1).map((row) => ({ ...row, copy: row.n }));
  expect(document.save()).toBe('{"rows":[{"n":1234567890123456789,"copy":1234567890123456789}]}');
});

test('an id member in the body is kept, while the entity gets the id of the document', () => {
  const document = load('{"a":1,"id":17,"b":2}');
  expect(document.entity.id).toBe('docs/1');
  document.entity.a = 3;
  expect(document.save()).toBe('{"a":3,"id":17,"b":2}');
});

test('a transform that loses something does not rewrite a field that was left alone', () => {
  class User {
    @Transform(({ value }) => value.toLowerCase(), { toClassOnly: true }) email;
  }
  const document = load('{"email":"Ann@Example.test","age":1}', User);
  document.entity.age = 2;
  expect(document.save()).toBe('{"email":"Ann@Example.test","age":2}');
});

test('members named like methods or getters of the class are kept and hide nothing', () => {
  class User {
    greet = () => 'hello';
    get label() {
      return 'label';
    }
    describe() {}
  }
  const document = load('{"greet":1,"label":2,"describe":3,"constructor":4,"__proto__":{"admin":true},"n":0}', User);
  expect(Object.getPrototypeOf(document.entity)).toBe(User.prototype);
  expect([document.entity.greet(), document.entity.label, document.entity.admin]).toEqual([
    'hello',
    'label',
    undefined,
  ]);
  document.entity.n++;
  expect(document.save()).toBe('{"greet":1,"label":2,"describe":3,"constructor":4,"__proto__":{"admin":true},"n":1}');
});

describe('type hints (DOC-44)', () => {
  const withHints = (members, hints) => `{${members},"@metadata":{"@nested-object-types":${JSON.stringify(hints)}}}`;

  test('of unknown classes and of excluded fields move with their items', () => {
    const hints = { 'Lines.1': 'LegacyLine', 'Lines.1.Cost': 'Set', 'Lines.1.Cost$SET': 'Money' };
    const document = load(withHints('"Lines":[{},{"Cost":[{}]}]', hints), Order);
    document.entity.Lines.shift();
    expect(document.save()).toBe('{"Lines":[{"Cost":[{}]}]}');
    expect(document.hints).toEqual({ 'Lines.0': 'LegacyLine', 'Lines.0.Cost': 'Set', 'Lines.0.Cost$SET': 'Money' });
  });

  test('that do not fit the data are passed over', () => {
    const document = load(withHints('"a":"soon","b":5,"c":[1]', { a: 'date', b: 'Set', c: 'Map', gone: 'date', d: 7 }));
    expect(document.entity).toEqual({ a: 'soon', b: 5, c: [1], id: 'docs/1' });
    expect(document.save()).toBeNull();
  });

  test('in the older form for arrays are understood', () => {
    const document = load(withHints('"a":[{"at":"2025-03-01T10:00:00.0000000Z"}]', { 'a[].at': 'date' }));
    expect(document.entity.a[0].at).toEqual(new Date('2025-03-01T10:00:00Z'));
  });

  test('count as a change on their own', () => {
    const document = load('{"tags":["a"]}');
    document.entity.tags = new Set(document.entity.tags);
    expect(document.save()).toBe('{"tags":["a"]}');
    expect(document.hints).toEqual({ tags: 'Set' });
  });
});

test('a refresh drops what the document lost, restores defaults and leaves excluded properties', () => {
  const document = load('{"Product":"a","Quantity":5,"Note":"n"}', Line);
  document.entity.Cost = 'mine';
  document.refresh('{"Product":"b","Cost":1.0}');
  expect({ ...document.entity }).toEqual({ id: 'docs/1', Product: 'b', Quantity: 1, Cost: 'mine' });
  expect(document.save()).toBeNull();
});

test('a refresh that fails leaves the entity alone', () => {
  const document = load('{"Product":"a"}', Line);
  expect(() => document.refresh('{"Product":"b","Shipped":"soon"}')).toThrow('at Shipped');
  expect(document.entity.Product).toBe('a');
});
