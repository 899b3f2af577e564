import fc from 'fast-check';
import { SortedKeys } from '../../mocks/engine/sorted-keys.js';

const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
const key = fc.string({ unit: fc.constantFrom('a', 'b', '/', '1', 'é', '\uffee', '😀'), maxLength: 7, size: 'max' });

it('lists keys in UTF-8 byte order, across many chunks and after deletions (CX-12, DOC-8)', () => {
  const keys = new SortedKeys();
  const model = new Set<string>();
  for (const [place, sample] of fc.sample(key, { seed: 3, numRuns: 12_000 }).entries()) {
    const action = place % 4 === 0 ? 'delete' : 'add';
    keys[action](sample);
    model[action](sample);
  }
  for (const sample of [...model].filter((one) => one.startsWith('b') || one.startsWith('é'))) {
    keys.delete(sample);
    model.delete(sample);
  }
  const sorted = [...model].sort(byBytes);

  expect([...keys.startingWith('')]).toEqual(sorted);
  fc.assert(
    fc.property(fc.constantFrom('', 'a', 'b', 'a/', '😀'), key, (prefix, after) => {
      const expected = sorted.filter((one) => one.startsWith(prefix) && byBytes(one, after) > 0);
      expect([...keys.startingWith(prefix, after)]).toEqual(expected);
    }),
    { seed: 3, numRuns: 50 },
  );
});
