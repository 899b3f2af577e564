import type { Block } from './harness/blocks.js';
import { Run } from './harness/run.js';

const block = (code: string, language = 'ts'): Block => ({ file: 'page.md', line: 7, language, code });
const run = (code: string, timeline?: string) => new Run(block(code), timeline && block(timeline, 'text')).script();

const RACE = `import { explore } from 'ravenkit/mocks';
  await explore({
    actors: { ann: ({ store }) => store.openSession().load('a'), bob: ({ store }) => store.openSession().load('a') },
    check: () => false,
  });`;

test('an example that prints what it claims passes', async () => {
  await expect(run('console.log(await (1 as number), { a: [1] }); // => 1 { a: [ 1 ] }')).resolves.toBeUndefined();
});

test.each([
  ['claims another value', 'console.log(1 + 1); // => 3', 'toEqual'],
  ['claims what it never prints', 'if (false) console.log(2); // => 2', 'toEqual'],
  ['prints more than it claims', 'console.log(2); // => 2\nconsole.log(3);', 'toEqual'],
  ['throws after printing', 'console.log(2); // => 2\nthrow new Error("late");', 'late'],
  ['finds a race that its page does not show', RACE, 'replay: '],
])('an example fails if it %s', async (_, code, message) => {
  await expect(run(code)).rejects.toThrow(message);
});

test('a timeline must be the one that the program prints', async () => {
  const printed = await run(RACE).catch(({ message }) => message);
  await expect(run(RACE, printed)).resolves.toBeUndefined();
  await expect(run(RACE, printed.replace('ann', 'eve'))).rejects.toThrow('toBe');
  await expect(run('', printed)).rejects.toThrow('toBe');
});

test.each(["'http://db.test'", "'127.0.0.1:8080'", 'process.env.DATABASE'])(
  'one that names %s is not run',
  (address) => {
    expect(() => run(`console.log(${address}); // => x`)).toThrow('page.md:7 names an address');
  },
);

describe('an example that is a Jest test', () => {
  new Run(
    block(`import { expect, test } from '@jest/globals';
      test('is run by Jest', () => {
        expect(expect.getState().currentTestName).toMatch(/is run by Jest$/);
        console.log('ran'); // => ran
      });`),
  ).registerTests();
});
