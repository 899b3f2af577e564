import type { Topic } from '../../support/suite.js';
import { del, expectError, expectStatus, inCollection, LONG_AGO, put, TIMESTAMP } from '../../support/wire.js';

const MISMATCH = 'Raven.Client.Exceptions.Documents.DocumentCollectionMismatchException';

export const metadata: Topic = (it) => {
  it('keeps the order and digits of a document, and ends it with metadata (DOC-42, NET-14)', async ({ db }) => {
    const members = '"z":1,"10":2,"2":3,"__proto__":{"b":9007199254740993,"A":null}';
    const body = `{"Commands":[{"Type":"PUT","Id":"a","Document":{"@metadata":{"By":"me"},${members}}}]}`;
    expectStatus(await db.send('POST', '/bulk_docs', { body }), 201);
    const { text, json } = await db.get('/docs?id=a');
    expect(text).toContain(`{${members},"@metadata":{`);
    expect(Object.keys(json.Results[0]['@metadata']).sort()).toEqual(['@change-vector', '@id', '@last-modified', 'By']);
  });

  it('discards the metadata that the server owns (DOC-43)', async ({ db }) => {
    const stale = await db.write('a');
    await db.write('a');
    const owned = {
      '@id': 'elsewhere',
      '@change-vector': stale,
      '@last-modified': LONG_AGO,
      '@flags': 'HasAttachments',
      '@etag': 7,
      '@index-score': 1.5,
      '@counters': ['likes'],
      '@timeseries': ['pulse'],
      'Last-Modified': LONG_AGO,
      'Raven-Read-Only': true,
    };
    const vector = await db.write('a', { '@metadata': owned });
    expect((await db.document('a'))['@metadata']).toEqual({
      '@id': 'a',
      '@change-vector': vector,
      '@last-modified': expect.not.stringContaining('2001-'),
    });
    expect(await db.ids()).toEqual(['a']);
  });

  it('refuses owned metadata that is not text (DOC-43)', async ({ db }) => {
    for (const name of ['@id', '@flags', '@last-modified']) {
      expectStatus(await db.batch([put('a', { '@metadata': { [name]: 5 } })]), 500);
    }
    expect(await db.ids()).toEqual([]);
  });

  it('stores other metadata as sent (DOC-44)', async ({ db }) => {
    const sent = { 'Raven-Node-Type': null, '@nested-object-types': { joined: 'date' }, Tags: [1, { a: true }] };
    await db.write('a', { '@metadata': sent });
    expect((await db.document('a'))['@metadata']).toMatchObject(sent);
  });

  it('takes the collection from metadata, never from the id (DOC-45)', async ({ db }) => {
    await db.batch([put('users/1'), put('users/2', inCollection('Orders'))]);
    expect(Object.keys((await db.document('users/1'))['@metadata'])).not.toContain('@collection');
    expect((await db.read('/collections/stats')).Collections).toEqual({ '@empty': 1, Orders: 1 });
  });

  it('knows a collection by its first spelling (DOC-46)', async ({ db }) => {
    await db.write('a', inCollection('Users'));
    const { Results } = expectStatus(
      await db.batch([put('a', inCollection('users')), put('b', inCollection('USERS'))]),
      201,
    );
    expect(Results.map((result) => result['@collection'])).toEqual(['Users', 'Users']);
    expect((await db.read('/collections/stats')).Collections).toEqual({ Users: 2 });
  });

  it('changes a collection only by delete and put (DOC-47, ERR-4)', async ({ db }) => {
    await db.write('a', inCollection('Users'));
    for (const document of [inCollection('Orders'), {}]) {
      expectError(await db.batch([put('a', document)]), 500, MISMATCH, 'via update is not supported');
      expectError(await db.batch([put('a', document, { ChangeVector: '' })]), 409, 'ConcurrencyException');
    }
    expectStatus(await db.batch([del('a'), put('a', inCollection('Orders'))]), 201);
    expect((await db.document('a'))['@metadata']['@collection']).toBe('Orders');
  });

  it("stamps UTC with seven fraction digits, and leaves a document's dates alone (DOC-48)", async ({ db }) => {
    const dates = ['2025-03-01T10:00:00.1234567', '2025-03-01T10:00:00+02:00', '2025-03-01T10:00:00.000Z'];
    await db.write('a', { dates });
    expect(await db.document('a')).toMatchObject({
      dates,
      '@metadata': { '@last-modified': expect.stringMatching(TIMESTAMP) },
    });
  });
};
