import fc from 'fast-check';
import { createRavenServer } from 'ravenkit/mocks';
import { create, load, rawAccess, reload } from './support.js';

// A model of JSON text that shares no code with the product: { text } | { items } | { members: [key, node][] }.
const key = fc.oneof(
  fc.string({ maxLength: 4 }),
  fc.constantFrom('__proto__', 'constructor', 'toString', 'hasOwnProperty', 'toJSON', 'then', 'size', 'length'),
  fc.constantFrom('id', '0', '7', '10', 'a.b', '$MAP', 'Name', 'role'),
);
const scalar = fc.oneof(
  fc.constantFrom('null', 'true', 'false', '1.0', '1.50', '-0', '1E+3', '1e400', '0.10000000000000000001'),
  fc.constantFrom('"2025-03-01T10:00:00.1234567"', '"2025-03-01T10:00:00.1234567Z"'),
  fc.bigInt({ min: -(10n ** 22n), max: 10n ** 22n }).map(String),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => JSON.stringify(number)),
  fc.string().map((text) => JSON.stringify(text)),
);
const { object } = fc.letrec((tie) => ({
  node: fc.oneof(
    { maxDepth: 3 },
    scalar.map((text) => ({ text })),
    tie('array'),
    tie('object'),
  ),
  array: fc.record({ items: fc.array(tie('node'), { maxLength: 4 }) }),
  object: fc.record({
    members: fc.uniqueArray(fc.tuple(key, tie('node')), { selector: ([name]) => name, maxLength: 5 }),
  }),
}));

const print = (node) =>
  node.text ??
  (node.items
    ? `[${node.items.map(print)}]`
    : `{${node.members.map(([name, member]) => `${JSON.stringify(name)}:${print(member)}`)}}`);
const copy = (node) => JSON.parse(JSON.stringify(node));

/** Every object and array of the model beside its live counterpart, but for root members that the entity hides. */
function containers(node, live, hidden = []) {
  if (node.text) return [];
  const children = node.items?.map((item, index) => [index, item]) ?? node.members;
  const visible = children.filter(([name]) => !hidden.includes(name));
  return [{ node, live, visible }, ...visible.flatMap(([name, child]) => containers(child, live[name]))];
}

/** Makes the same edit in both. Returns without one where the chosen edit does not apply. */
function edit(model, entity, hidden, [where, which, how], serial) {
  const all = containers(model, entity, hidden);
  const { node, live, visible } = all[where % all.length];
  const [name, child] = visible[which % visible.length] ?? [];
  const fresh = `edit ${serial}`;
  const freshNode = { text: `"${fresh}"` };
  const add = (target, member, value) => {
    target.node.members.push([`added ${serial}`, member]);
    target.live[`added ${serial}`] = value;
  };
  if (node.members) {
    const place = node.members.findIndex(([other]) => other === name);
    if (how === 'insert' || !child) return add({ node, live }, freshNode, fresh);
    if (how === 'set') return void ((node.members[place][1] = freshNode), (live[name] = fresh));
    if (how === 'move' && !child.text) add(all[0], child, live[name]);
    node.members.splice(place, 1);
    delete live[name];
  } else if (how === 'move') {
    // Two numbers that JavaScript cannot tell apart cannot be followed through a reversal.
    if (new Set(live).size === live.length) [node.items, live].forEach((list) => list.reverse());
  } else if (how === 'set' && child) {
    [node.items[name], live[name]] = [freshNode, fresh];
  } else if (how === 'remove' && new Set(live).size === live.length) {
    [node.items, live].forEach((list) => list.splice(name, 1));
  } else {
    node.items.unshift(freshNode);
    live.unshift(fresh);
  }
}

const edits = fc.array(fc.tuple(fc.nat(), fc.nat(), fc.constantFrom('set', 'insert', 'remove', 'move')), {
  minLength: 1,
  maxLength: 6,
});

class WithDefaults {
  createdAt = new Date();
  permissions = ['read'];
}

describe.each([
  ['a plain object', undefined, ['id']],
  ['a class with defaults', WithDefaults, ['id', 'constructor']],
])('arbitrary JSON loaded as %s', (_, type, hidden) => {
  test('is unchanged until it is edited', () => {
    fc.assert(
      fc.property(object, (model) => void expect(load(print(model), type).save()).toBeNull()),
      { seed: 1, numRuns: 200 },
    );
  });

  test('differs after each save by the edits alone, to the digit and in order', () => {
    fc.assert(
      fc.property(object, edits, (original, steps) => {
        const model = copy(original);
        let stored = print(model);
        const document = load(stored, type);
        steps.forEach((step, serial) => {
          edit(model, document.entity, hidden, step, serial);
          stored = document.save() ?? stored;
          expect(stored).toBe(print(model));
          expect(document.save()).toBeNull();
        });
      }),
      { seed: 2, numRuns: 500 },
    );
  });

  test('keeps its text through a session and the server (DOC-42)', async () => {
    const server = createRavenServer({ databases: ['shop'] });
    const store = server.createStore('shop');
    const raw = rawAccess(server);
    await fc.assert(
      fc.asyncProperty(object, edits, async (original, [step]) => {
        const model = copy(original);
        await raw.put('docs/1', print(model));
        const session = store.openSession();
        const entity = await session.load('docs/1', type);
        await session.saveChanges();
        expect(session.advanced.numberOfRequests).toBe(1);

        edit(model, entity, hidden, step, 0);
        await session.saveChanges();
        const members = print(model).slice(0, -1);
        expect(await raw.get('docs/1')).toContain(`[${members}${model.members.length ? ',' : ''}"@metadata":`);
      }),
      { seed: 3, numRuns: 50 },
    );
  });
});

test('nests of arrays, objects, dates, maps and sets come back from a new document as they were', () => {
  const leaf = fc.oneof(fc.integer(), fc.boolean(), fc.constant(null), fc.string(), fc.date({ noInvalidDate: true }));
  const name = fc.constantFrom('a', 'b', 'size', 'length');
  // The items of a Set or Map share one hint, so each holds copies of one shape.
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      leaf,
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(name, tie('value'), { noNullPrototype: true }),
      tie('value').map((item) => new Set([item])),
      fc.tuple(leaf, tie('value')).map((entry) => new Map([entry])),
    ),
  }));
  fc.assert(
    fc.property(value, (data) => {
      expect(reload({ data })).toEqual({ data, id: 'docs/1' });
      const created = create({ data });
      created.save();
      expect(created.save()).toBeNull();
      expect(load(created.document).save()).toBeNull();
    }),
    { seed: 4, numRuns: 500 },
  );
});
