/** What applications on the official client do beyond our own client's reach. Each works, or is refused by name. */
import type { ClientTopic } from '../../support/clients.js';
import { User } from '../../support/models.js';
import { namesOf, seedPeople } from '../../support/people.js';
import { createUser, inSession, renameUser, SINGLE_NODE } from '../../support/sessions.js';
import { promptly } from '../../support/world.js';

const OFFICIAL = { client: 'official' } as const;
const UNMODELLED = { ...OFFICIAL, reference: true } as const;

const saving = (change) => (session) => (change(session), session.saveChanges());

/** By the words that the refusal must contain. */
const REFUSED = {
  streams: [({ advanced }) => advanced.stream('users/'), (session) => session.advanced.stream(session.query(User))],
  attachments: [
    saving(({ advanced }) => advanced.attachments.store('users/1', 'photo.png', Buffer.from('png'), 'image/png')),
    ({ advanced }) => advanced.attachments.get('users/1', 'photo.png'),
  ],
  counters: [
    saving((session) => session.countersFor('users/1').increment('likes')),
    (session) => session.countersFor('users/1').get('likes'),
  ],
  timeseries: [
    saving((session) => session.timeSeriesFor('users/1', 'pulse').append(new Date(), 60)),
    (session) => session.timeSeriesFor('users/1', 'pulse').get(),
  ],
  revisions: [({ advanced }) => advanced.revisions.getFor('users/1')],
  subscriptions: [(_, { store }) => store.subscriptions.create({ query: 'from Users' })],
  suggest: [
    (session) =>
      session
        .query(User)
        .suggestUsing((by) => by.byField('name', 'An'))
        .execute(),
  ],
  facet: [
    (session) =>
      session
        .query(User)
        .aggregateBy((by) => by.byField('name'))
        .execute(),
  ],
  vector: [
    (session) =>
      session
        .query(User)
        .vectorSearch(
          (field) => field.withField('v'),
          (value) => value.byEmbedding([1]),
        )
        .all(),
  ],
  'javascript patches': [
    (_, { store, sdk }) =>
      store.operations.send(new sdk.PatchOperation('users/1', null, sdk.PatchRequest.forScript('this.n++'))),
  ],
  'patching by query': [
    (_, { store, sdk }) => store.operations.send(new sdk.PatchByQueryOperation('from Users update { this.n = 1 }')),
  ],
};

export const officialPrograms: ClientTopic = (it) => {
  it('starts up with indexes, and works through a catalogue of object literals', OFFICIAL, async (world) => {
    const { sdk, db } = world;
    class Products_ByTitle extends sdk.AbstractJavaScriptIndexCreationTask {
      constructor() {
        super();
        this.map('Products', (product) => ({ title: product.title }));
      }
    }
    const store = world.openStore({ findCollectionNameForObjectLiteral: () => 'Products' });
    await store.executeIndexes([new Products_ByTitle()]);
    await new Products_ByTitle().execute(store);
    expect(await store.maintenance.send(new sdk.GetIndexNamesOperation(0, 10))).toEqual(['Products/ByTitle']);

    await inSession(store, SINGLE_NODE, async (session) => {
      session.advanced.waitForIndexesAfterSaveChanges();
      for (const [title, price] of Object.entries({ Kettle: 39.5, Cup: 4.25, Urn: 120.75 })) {
        await session.store({ id: null, title, price, inStock: title !== 'Urn', updated: new Date(2024, 5, 1) });
      }
    });
    await inSession(store, SINGLE_NODE, async (session) => {
      const onSale = await session
        .query({ collection: 'products' })
        .waitForNonStaleResults()
        .whereEquals('inStock', true)
        .whereBetween('updated', new Date(2024, 0, 1), new Date(2025, 0, 1))
        .orderBy('price', 'Double')
        .all();
      expect(onSale.map(({ title }) => title)).toEqual(['Cup', 'Kettle']);
      await session.delete(onSale[0]);
      session.advanced.increment(onSale[1], 'price', 0.25);
    });
    expect(await db.rows('from Products order by title')).toMatchObject([{ price: 39.75 }, { title: 'Urn' }]);
  });

  it('joins conditions by a default operator', OFFICIAL, async ({ store, db }) => {
    await seedPeople(db);
    const query = store.openSession().query(User).usingDefaultOperator('OR').waitForNonStaleResults();
    expect(await namesOf(query.whereExists('lines').whereLessThan('age', 18).orderBy('name'))).toEqual(['Bob', 'cy']);
  });

  it('loads a document only if it has changed (DOC-7)', OFFICIAL, async ({ store, db }) => {
    await createUser(store, SINGLE_NODE, 'users/1');
    const known = await db.vector('users/1');
    const load = () => store.openSession().advanced.conditionalLoad('users/1', known, User);
    expect(await load()).toEqual({ entity: null, changeVector: known });
    await renameUser(store, SINGLE_NODE, 'users/1', 'Bea');
    const changeVector = expect.stringContaining(await db.vector('users/1'));
    expect(await load()).toMatchObject({ entity: { name: 'Bea' }, changeVector });
  });

  it('is told that a document has no such attachment', OFFICIAL, async ({ store }) => {
    await createUser(store, SINGLE_NODE, 'users/1');
    expect(await promptly(store.openSession().advanced.attachments.exists('users/1', 'photo.png'))).toBe(false);
  });

  it('is refused, by name, each feature that is not modelled', UNMODELLED, async (world) => {
    const { store, db } = world;
    await createUser(store, SINGLE_NODE, 'users/1');
    const before = await db.contents();
    for (const [feature, programs] of Object.entries(REFUSED)) {
      for (const program of programs) {
        await expect(promptly(program(store.openSession(), world))).rejects.toThrow(
          new RegExp(`${feature}.*does not model|does not model.*${feature}`, 'i'),
        );
      }
    }
    expect(await db.contents()).toEqual(before);
  });

  // With a `customFetch`, which it needs here on the other transports, the client itself refuses to stream a body.
  it('is refused a bulk insert', { ...UNMODELLED, transport: 'msw' }, async ({ store, db }) => {
    const insert = store.bulkInsert();
    await insert.store(new User(), 'users/1');
    await expect(promptly(insert.finish())).rejects.toThrow(/bulk_insert.*does not model/);
    expect(await db.ids()).toEqual([]);
  });
};
