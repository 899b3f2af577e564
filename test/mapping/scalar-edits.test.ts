import { instanceToPlain } from 'class-transformer';
import fc from 'fast-check';
import { Transform, Type } from 'ravenkit';
import { ScalarEdits } from '../../src/mapping/scalar-edits.js';
import { create, load } from './support.js';

class Line {
  name = '';
  price = 0;
  @Type(() => Date) shipped = null;
}

class Order {
  note = null;
  tags = [];
  @Type(() => Line) lines = [];
  extra = {};
}

const scalar = fc.oneof(
  fc.string({ maxLength: 3 }),
  fc.integer(),
  fc.constantFrom(true, null, 0.5, 2 ** 60, '2025-03-01T10:00:00.000Z'),
);
const date = fc.integer({ min: 0 }).map((time) => new Date(time));
const line = fc
  .record({ name: scalar, price: scalar, shipped: fc.option(date) })
  .map((fields) => Object.assign(new Line(), fields));
const order = fc
  .record({
    note: scalar,
    tags: fc.array(scalar, { maxLength: 3 }),
    lines: fc.array(line, { maxLength: 3 }),
    extra: fc.dictionary(fc.constantFrom('a', 'b', '7'), fc.oneof(scalar, date)),
  })
  .map((fields) => Object.assign(new Order(), fields));

const edit = fc.record({ where: fc.nat(), value: scalar, how: fc.nat(11) });

function apply(entity, { where, value, how }) {
  const owners = [entity, entity.tags, entity.extra, ...entity.lines];
  const places = owners.flatMap((owner) => Object.keys(owner).map((key) => [owner, key]));
  const leaves = places.filter(
    ([owner, key]) => !owners.includes(owner[key]) && !['id', 'lines', 'shipped'].includes(key),
  );
  const [owner, key] = leaves[where % leaves.length];
  if (how === 0) entity.lines.reverse();
  else if (how === 1) entity.lines[0]?.shipped?.setTime(where);
  else if (how === 2) entity.tags.push(value);
  else owner[key] = value;
}

/** What each round of edits leads to: the text that is sent, and the type hints. */
function saves(text, rounds) {
  const document = load(text, Order, { classes: [Line] });
  return rounds.map((edits) => {
    for (const one of edits) apply(document.entity, one);
    const sent = document.save();
    const { id, ...plain } = JSON.parse(JSON.stringify(instanceToPlain(document.entity)));
    const { '@metadata': metadata, ...stored } = JSON.parse(document.document.replaceAll('0000Z', 'Z'));
    expect(stored).toEqual(plain);
    return [sent, document.hints];
  });
}

afterEach(() => jest.restoreAllMocks());

it('saves what class-transformer writes, and exactly what the general path does', () => {
  const { root } = ScalarEdits.prototype;
  let isEnabled;
  let edited = 0;
  jest.spyOn(ScalarEdits.prototype, 'root').mockImplementation(function (entity, stored, idProperty) {
    const result = isEnabled ? root.call(this, entity, stored, idProperty) : undefined;
    edited += Number(!!result && result !== stored);
    return result;
  });

  fc.assert(
    fc.property(order, fc.array(fc.array(edit, { maxLength: 2 }), { minLength: 1, maxLength: 4 }), (entity, rounds) => {
      const created = create(entity);
      created.save();
      isEnabled = true;
      const quick = saves(created.document, rounds);
      isEnabled = false;
      expect(quick).toEqual(saves(created.document, rounds));
    }),
    { seed: 7, numRuns: 600 },
  );
  expect(edited).toBeGreaterThan(200);
});

it('notices an entry added to a Map that was stored as an empty object', () => {
  class Shelf {
    stock = new Map();
  }
  const document = load('{"stock":{}}', Shelf);
  document.entity.stock.set('nails', 3);
  expect(document.save()).toBe('{"stock":{"nails":3}}');
});

it('notices one member traded for another', () => {
  const document = load('{"a":1}');
  delete document.entity.a;
  document.entity.toString = 1;
  expect(document.save()).toBe('{"toString":1}');
});

it.each([
  ['a property', (till) => (till.last = { euros: 5 })],
  ['a list', (till) => (till.all[0] = { euros: 5 })],
])('keeps transforming a plain object that stands for a class in %s', (_name, put) => {
  class Sale {
    @Transform(({ value }) => value / 100, { toClassOnly: true })
    @Transform(({ value }) => value * 100, { toPlainOnly: true })
    euros = 0;
  }
  class Till {
    @Type(() => Sale) last = null;
    @Type(() => Sale) all = [];
  }
  const document = load('{"last":null,"all":[]}', Till);
  const sale = put(document.entity);
  expect(document.save()).toContain('{"euros":500}');
  expect(document.save()).toBeNull();
  sale.euros = 6;
  expect(document.save()).toContain('{"euros":600}');
});
