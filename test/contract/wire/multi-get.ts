import type { Topic } from '../../support/suite.js';
import { expectStatus, inCollection } from '../../support/wire.js';

async function send(db, ...requests) {
  const Requests = requests.map(([path, Query, members]) => ({
    Url: `/databases/${db.name}${path}`,
    Query,
    Headers: {},
    ...members,
  }));
  return expectStatus(await db.send('POST', '/multi_get', { body: { Requests } }), 200).Results;
}

export const multiGet: Topic = (it) => {
  it('answers each entry in order, as if it had come alone (DOC-57, DOC-58)', async ({ db }) => {
    await db.write('a', inCollection('Users'));
    await db.createItem('key');
    const query = { Query: 'from Users' };
    const found = { StatusCode: 200, Result: { Results: [await db.document('a')] } };
    const results = await send(
      db,
      ['/docs', '?&id=a'],
      ['/docs', '?id=absent', { Method: 'GET' }],
      ['/cmpxchg', '?key=key'],
      ['/queries', '?queryHash=1', { Method: 'POST', Content: query }],
      ['/queries', '?queryHash=1', { Method: 'POST', Content: JSON.stringify(query) }],
    );
    const item = { StatusCode: 200, Result: { Results: [await db.item('key')] } };
    expect(results).toMatchObject([found, { StatusCode: 404, Result: null }, item, found, found]);
  });

  it('gives each entry its own ETag and If-None-Match (DOC-58)', async ({ db }) => {
    await db.write('a');
    const [{ Headers }] = await send(db, ['/docs', '?id=a']);
    expect(Headers.ETag).toBe((await db.get('/docs?id=a')).headers.get('etag'));
    const conditional = ['/docs', '?id=a', { Headers: { 'If-None-Match': Headers.ETag } }];
    expect(await send(db, conditional, ['/docs', '?id=a'])).toMatchObject([
      { StatusCode: 304, Result: null },
      { StatusCode: 200 },
    ]);
  });

  it('reports an entry that throws, and runs the others (DOC-59)', async ({ db }) => {
    await db.write('a');
    expect(await send(db, ['/docs', '?pageSize=many'], ['/docs', '?id=a'])).toMatchObject([
      { StatusCode: 500, Result: { Type: 'System.ArgumentException', Message: expect.stringContaining('pageSize') } },
      { StatusCode: 200 },
    ]);
  });
};
