import { readFileSync } from 'node:fs';
import { RaceFoundError } from 'ravenkit/mocks';
import { Counter, failureOf, put, valueOf } from './programs.js';

// Users keep tokens in their tests, so neither the fixture nor this program may change.
const tokens = JSON.parse(readFileSync('test/fixtures/replay-tokens-v1.json', 'utf8'));

const actors = {
  ann: async ({ store, clock }) => {
    await put(store, 'counters/1', { value: 1 });
    await clock.sleep(1000);
    return valueOf(store);
  },
  'b b': async ({ store }) => [
    await store.openSession().query(Counter).whereEquals('value', 1).count(),
    await put(store, 'counters/1', { value: 2 }).then(
      () => 'saved',
      ({ name }) => name,
    ),
  ],
};

it.each(tokens)('replays $token', async ({ nodes, token, ...expected }) => {
  let seen;
  const check = ({ results }) => {
    seen = { ann: results.ann.value, 'b b': results['b b'].value };
    return false;
  };
  const error = await failureOf({ actors, nodes, replay: token, check });

  expect(error).toBeInstanceOf(RaceFoundError);
  expect(error.replay).toBe(token);
  expect(seen).toEqual(expected);
});
