import { DeleteByQueryOperation, PutCompareExchangeValueOperation } from 'ravenkit';
import { CLUSTER_WIDE, Counter, failureOf, increment, lostUpdate, put, valueOf } from './programs.js';

/** The steps of a program's first schedule, or of the one that a token names. */
async function told(options) {
  const { timeline } = await failureOf({ setup: lostUpdate.setup, check: () => false, ...options });
  return timeline.match(/(?<=^ *\d+\. ).*/gm);
}

describe('a timeline', () => {
  it('shows the fields of a long document that changed', async () => {
    const setup = ({ store }) => put(store, 'counters/1', { note: 'x'.repeat(80) });
    expect(await told({ setup, actors: { ann: ({ store }) => increment(store) } })).toEqual([
      'ann  read counters/1 v1 {"value":0, ...}',
      'ann  wrote counters/1 v2 {"value":1, ...}',
    ]);
  });

  it.each([
    ['a query', (session) => session.query(Counter).all()],
    ['a prefix load', (session) => session.advanced.loadStartingWith('counters/', { documentType: Counter })],
  ])('does not call a version unseen that came from %s', async (_, find) => {
    const ann = async ({ store }) => {
      const session = store.openSession();
      (await find(session))[0].value++;
      await session.saveChanges();
    };
    expect((await told({ actors: { ann } }))[1]).toBe('ann  wrote counters/1 v2 {"value":1}');
  });

  it('keeps one id in two databases apart', async () => {
    const setup = (context) => (context.server.createDatabase('other'), lostUpdate.setup(context));
    const ann = async ({ store }) => {
      await put(store, 'counters/1', { value: 7 }, { database: 'other' });
      await valueOf(store);
    };
    expect(await told({ setup, actors: { ann } })).toEqual([
      'ann  created counters/1 in other v1 {"value":7}',
      'ann  read counters/1 v1 {"value":0}',
    ]);
  });

  it('says who put the item that was in the way', async () => {
    const claim = ({ store }) => store.operations.send(new PutCompareExchangeValueOperation('kim', 1, 0));
    expect(await told({ actors: { ann: claim, bob: claim } })).toEqual([
      'ann  put item kim',
      'bob  failed to put item kim, which ann had put',
    ]);
  });

  it('says that a resent save was recognised', async () => {
    const actors = { ann: ({ store }) => increment(store, CLUSTER_WIDE) };
    const lines = await told({ actors, replay: 'v1:ann.1,ann.2!lost-response' });
    expect(lines[2]).toBe('ann  sent the same save again, and got the first answer');
  });

  it('does not tell a delete by query as a query', async () => {
    const ann = ({ store }) => store.operations.send(new DeleteByQueryOperation('from Users'));
    expect(await told({ actors: { ann } })).toEqual(['ann  deleted nothing by "from Users"']);
  });
});
