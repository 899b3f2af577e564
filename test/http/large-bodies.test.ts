import axios from 'axios';
import { DocumentStore } from 'ravenkit';
import { createRavenServer } from 'ravenkit/mocks';
import { listen } from 'ravenkit/mocks/node';

it.each([
  ['by default', {}],
  ['through an axios instance', { axios: axios.create({ proxy: false }) }],
])('carries a large save and load whole %s, also when the save is resent (CT-1, CT-36)', async (_, options) => {
  const server = createRavenServer({ databases: ['shop'] });
  const listener = await listen(server);
  const store = new DocumentStore(listener.url, 'shop', options);
  // Characters of two, three and four bytes, so that some straddle the edge of a chunk.
  const text = 'é€😀'.repeat(500);
  const ids = Array.from({ length: 121 }, (_, number) => `notes/${number}`);
  try {
    server.failRequest('lost-response', { path: '/bulk_docs' });
    await store.transaction((session) =>
      Promise.all(ids.map((id) => session.store({ text }, id, { collection: 'Notes' }))),
    );

    const loaded = Object.values(await store.openSession().load(ids));
    expect(loaded.filter((note) => note.text === text)).toHaveLength(121);
    expect(server.database().compareExchangeItems()).toHaveLength(121);
  } finally {
    await store.dispose();
    await listener.close();
  }
});
