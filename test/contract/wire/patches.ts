import type { Topic } from '../../support/suite.js';
import {
  contentOf,
  expectError,
  expectStatus,
  idOf,
  inCollection,
  put,
  TIMESTAMP,
  vectorOf,
} from '../../support/wire.js';

const SET = { Script: 'this.n = args.val_0;', Values: { val_0: 5 } };

const patch = (Id, members = {}) => ({ Type: 'PATCH', Id, ChangeVector: null, Patch: SET, ...members });

const resultsOf = async (db, ...commands) => expectStatus(await db.batch(commands), 201).Results;

function patchAlone(db, query, { headers = {}, ...members } = {}) {
  return db.send('PATCH', `/docs?${query}`, { body: { Patch: SET, PatchIfMissing: null, ...members }, headers });
}

export const patches: Topic = (it) => {
  it('runs each script that sessions send, and returns the document (DOC-50 to DOC-52, ID-2)', async ({ db }) => {
    await db.write('Users/1', inCollection('Users', { a: { b: 1 }, n: 1, tags: ['x', 'y'], m: { k: 1, j: 2 } }));
    const Script = [
      'this.a.b = args.val_0;',
      'this.n = this.n ? this.n + args.val_1 : args.val_1;',
      'this.fresh = this.fresh ? this.fresh + args.val_1 : args.val_1;',
      'this.tags.push(args.val_0_2,args.val_1_2);',
      'this.tags.splice(args.val_0_3, 1);',
      'delete this.m.k;',
    ].join('\n');
    const Values = { val_0: { c: [null] }, val_1: 2, val_0_2: 'z', val_1_2: '"; throw 1; //', val_0_3: 1 };
    const [result] = await resultsOf(db, patch('users/1', { Patch: { Script, Values }, ReturnDocument: true }));
    const stored = await db.document('users/1');
    const content = { a: { b: { c: [null] } }, n: 3, fresh: 2, tags: ['x', 'z', Values.val_1_2], m: { j: 2 } };
    expect(contentOf(stored)).toEqual(content);
    expect(stored['@metadata']).toMatchObject({ '@id': 'Users/1', '@collection': 'Users' });
    expect(result).toMatchObject({
      Type: 'PATCH',
      PatchStatus: 'Patched',
      ChangeVector: vectorOf(stored),
      LastModified: expect.stringMatching(TIMESTAMP),
      ModifiedDocument: content,
    });
  });

  it('skips or creates a missing document (DOC-53)', async ({ db }) => {
    const results = await resultsOf(
      db,
      patch('absent'),
      patch('given', { CreateIfMissing: inCollection('Users', { n: 1 }) }),
      patch('scripted', { PatchIfMissing: { ...SET, Values: { val_0: 2 } } }),
    );
    expect(results.map((result) => result.PatchStatus)).toEqual(['DocumentDoesNotExist', 'Created', 'Created']);
    const { documents } = await db.contents();
    expect(documents.map((document) => [idOf(document), contentOf(document)])).toEqual([
      ['given', { n: 1 }],
      ['scripted', { n: 2 }],
    ]);
  });

  it('writes nothing if nothing changes, and needs no Values (DOC-50, DOC-54)', async ({ db }) => {
    const vector = await db.write('a', { n: 5, m: {} });
    for (const result of await resultsOf(db, patch('a'), patch('a', { Patch: { Script: 'delete this.m.k;' } }))) {
      expect(result).toMatchObject({ PatchStatus: 'NotModified', ChangeVector: null });
      expect(result).not.toHaveProperty('ModifiedDocument');
    }
    expect(await db.vector('a')).toBe(vector);
  });

  it('checks a change vector, and undoes the batch if that or a script fails (DOC-21, DOC-55)', async ({ db }) => {
    const old = await db.write('a');
    const current = await db.write('a');
    const before = await db.contents();
    for (const [Id, ActualChangeVector] of Object.entries({ a: current, absent: null })) {
      const reply = await db.batch([put('b'), patch(Id, { ChangeVector: old })]);
      const error = expectError(reply, 409, 'ConcurrencyException', 'Could not patch');
      expect(error).toMatchObject({ Id, ExpectedChangeVector: old, ActualChangeVector });
    }
    const broken = patch('a', { Patch: { ...SET, Script: 'this.no.such = args.val_0;' } });
    expectError(await db.batch([patch('a'), broken]), 500, 'JavaScriptException');
    expect(await db.contents()).toEqual(before);
    expect(await resultsOf(db, patch('a', { ChangeVector: current }))).toMatchObject([{ PatchStatus: 'Patched' }]);
  });

  it('answers PATCH /docs with a status for each outcome (DOC-16, DOC-56)', async ({ db }) => {
    const headers = { 'If-Match': `"${await db.write('a', inCollection('Users'))}"` };
    expect(expectStatus(await patchAlone(db, 'id=a', { headers }), 200)).toMatchObject({
      Status: 'Patched',
      ModifiedDocument: { n: 5 },
      Collection: 'Users',
      ChangeVector: await db.vector('a'),
      LastModified: expect.stringMatching(TIMESTAMP),
    });
    const unchanged = expectStatus(await patchAlone(db, 'id=a'), 200);
    expect([unchanged.Status, unchanged.ChangeVector]).toEqual(['NotModified', undefined]);
    expectError(await patchAlone(db, 'id=a', { headers }), 409, 'ConcurrencyException');
    expectStatus(await patchAlone(db, 'id=a&skipPatchIfChangeVectorMismatch=true', { headers }), 304);
    expectStatus(await patchAlone(db, 'id=b'), 404);
    expect(expectStatus(await patchAlone(db, 'id=b', { PatchIfMissing: SET }), 201).Status).toBe('Created');
  });

  it('leaves the guard alone, and has no place in a cluster-wide batch (AG-4, AG-18, CT-8)', async ({ db }) => {
    await db.writeGuarded('a');
    const guard = await db.guard('a');
    expectError(await db.clusterBatch([patch('a')]), 500, 'System.ArgumentOutOfRangeException');
    const [{ ChangeVector }] = await resultsOf(db, patch('a'));
    expect(await db.guard('a')).toEqual(guard);
    await db.writeGuarded('a', {}, ChangeVector);
  });
};
