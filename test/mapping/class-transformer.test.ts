import { Exclude, Expose, instanceToPlain, plainToInstance, Transform, Type } from 'class-transformer';
import fc from 'fast-check';
import 'ravenkit';
import { create, load } from './support.js';

const direction = fc.constantFrom({}, { toClassOnly: true }, { toPlainOnly: true }, { groups: ['admin'] });
const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const { model } = fc.letrec((tie) => ({
  model: fc.record({ closed: fc.boolean(), fields: fc.array(tie('field'), { minLength: 1, maxLength: 4 }) }),
  field: fc.record({
    kind: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom('text', 'json', 'date', 'number'),
      fc.record({ of: tie('model'), other: optional(tie('model')), keepTag: fc.boolean() }),
    ),
    list: fc.boolean(),
    inherited: fc.boolean(),
    expose: optional(direction),
    renamed: fc.boolean(),
    exclude: optional(direction),
    transforms: fc.array(direction, { maxLength: 2 }),
  }),
}));

/** A class with the decorators that `spec` describes, and a maker of documents for it. */
function build(spec) {
  class Base {}
  class Model extends Base {}
  if (spec.closed) Exclude()(Model);
  const samples = spec.fields.map((field, index) => {
    const property = `p${index}`;
    const decorate = (decorator) => decorator((field.inherited ? Base : Model).prototype, property);
    // class-transformer forgets @Exclude and groups on a renamed property when it reads; we do not.
    const key = field.expose && field.renamed && !field.exclude && !field.expose.groups ? `P${index}` : property;
    if (field.expose) decorate(Expose({ ...field.expose, name: key }));
    if (field.exclude && !field.exclude.groups) decorate(Exclude(field.exclude));
    field.transforms.forEach((options, serial) => {
      const mark = ({ value, key, type }) =>
        typeof value === 'string' && field.kind === 'text' ? `${value} ${serial}${key}${type}` : value;
      decorate(Transform(mark, options));
    });
    const sample = sampleFor(field.kind, decorate);
    return [key, () => (field.list ? [sample(0), sample(1)] : sample(index))];
  });
  return { Model, sample: () => ({ ...Object.fromEntries(samples.map(([key, make]) => [key, make()])), extra: [1] }) };
}

function sampleFor(kind, decorate) {
  if (kind === 'text') return (n) => `text ${n}`;
  if (kind === 'json') return (n) => ({ a: [n, null], b: { c: true } });
  if (kind === 'date') return (decorate(Type(() => Date)), (n) => `2025-03-0${n + 1}T10:00:00.1230000Z`);
  if (kind === 'number') return (decorate(Type(() => Number)), (n) => `${n}.5`);
  const first = build(kind.of);
  if (!kind.other) return (decorate(Type(() => first.Model)), first.sample);
  // class-transformer writes the discriminator into the instance, where a closed class then drops it; we do not.
  const variants = [kind.of, kind.other].map((spec) => build({ ...spec, closed: false }));
  const subTypes = variants.map(({ Model }, n) => ({ name: `v${n}`, value: Model }));
  decorate(
    Type(() => first.Model, { discriminator: { property: 'tag', subTypes }, keepDiscriminatorProperty: kind.keepTag }),
  );
  return (n) => ({ ...variants[n % 2].sample(), tag: `v${n % 2}` });
}

/** Members and classes, without the members that are undefined. */
function shape(value) {
  if (Array.isArray(value)) return value.map(shape);
  if (typeof value !== 'object' || value === null || value instanceof Date) return value;
  const members = Object.entries(value).filter(([key, member]) => member !== undefined && key !== 'id');
  return { type: value.constructor, members: Object.fromEntries(members.map(([key, member]) => [key, shape(member)])) };
}

test('a generated class is read as plainToInstance reads it', () => {
  fc.assert(
    fc.property(model, (spec) => {
      const { Model, sample } = build(spec);
      const document = load(JSON.stringify(sample()), Model);
      expect(shape(document.entity)).toEqual(shape(plainToInstance(Model, sample())));
      expect(document.save()).toBeNull();
    }),
    { seed: 5, numRuns: 500 },
  );
});

test('a generated class is written as instanceToPlain writes it', () => {
  fc.assert(
    fc.property(model, (spec) => {
      const { Model, sample } = build(spec);
      const entity = plainToInstance(Model, sample());
      const ours = JSON.parse(create(entity).save().replaceAll('0000Z', 'Z'));
      expect(ours).toEqual(JSON.parse(JSON.stringify(instanceToPlain(entity))));
    }),
    { seed: 6, numRuns: 500 },
  );
});
