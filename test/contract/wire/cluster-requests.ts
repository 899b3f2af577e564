import type { Topic } from '../../support/suite.js';
import {
  del,
  deleteItem,
  EMPTY,
  expectError,
  expectStatus,
  expectViolations,
  guardIndexOf,
  guardViolation,
  put,
  putItem,
} from '../../support/wire.js';

const REFUSED_ID = 'Raven.Server.Rachis.RachisApplyException';

export const clusterRequests: Topic = (it) => {
  it('runs cluster-wide only if the mode comes right after the commands (CT-1, DOC-19)', async ({ db }) => {
    const isClusterWide = async (id, members) => {
      const reply = await db.send('POST', '/bulk_docs', { body: { Commands: [put(id)], ...members } });
      const hasIndex = expectStatus(reply, 201).TransactionIndex !== undefined;
      expect((await db.guard(id)) !== null).toBe(hasIndex);
      return hasIndex;
    };
    expect(await isClusterWide('a', { TransactionMode: 'ClusterWide' })).toBe(true);
    expect(await isClusterWide('b', { Other: 1, TransactionMode: 'ClusterWide' })).toBe(false);
    expect(await isClusterWide('c', { transactionMode: 'ClusterWide' })).toBe(false);
    expect(await isClusterWide('d', { TransactionMode: 'clusterwide' })).toBe(false);
    expect(await isClusterWide('e', { TransactionMode: 'SingleNode' })).toBe(false);
  });

  it('turns guards off by query parameter, and not by a body member (CT-2)', async ({ db }) => {
    await db.clusterBatch([put('off')], { query: 'disableAtomicDocumentWrites=true' });
    await db.clusterBatch([put('on')], { query: 'disableAtomicDocumentWrites=false' });
    const body = { Commands: [put('body')], TransactionMode: 'ClusterWide', DisableAtomicDocumentWrites: true };
    await db.send('POST', '/bulk_docs', { body });
    expect(await db.ids()).toEqual(['body', 'off', 'on']);
    expect(await db.keys()).toEqual(['rvn-atomic/body', 'rvn-atomic/on']);
  });

  it('silently drops guards without a numeric client version of 5.2 or more (CT-3, NET-15)', async ({ db }) => {
    const guarded = [];
    for (const version of [null, '1.0.0', '5.1.9', '7.2.0-beta', '5.2', '5.10.0', '7.2.3', '10.0.0.0']) {
      const options = { query: 'disableAtomicDocumentWrites=false', headers: { 'Raven-Client-Version': version } };
      expectStatus(await db.clusterBatch([put(`by/${version}`)], options), 201);
      if (await db.guard(`by/${version}`)) guarded.push(version);
    }
    expect(guarded).toEqual(['5.2', '5.10.0', '7.2.3', '10.0.0.0']);
  });

  it('reads OriginalChangeVector, and ChangeVector only in its absence (CT-4, CT-6)', async ({ db }) => {
    const first = await db.writeGuarded('a');
    expectStatus(await db.clusterBatch([put('a', {}, { ChangeVector: first, OriginalChangeVector: null })]), 201);
    const second = await db.vector('a');
    const stale = await db.clusterBatch([put('a', {}, { ChangeVector: second, OriginalChangeVector: first })]);
    expectViolations(stale, guardViolation('a', guardIndexOf(first), guardIndexOf(second)));
    expectStatus(await db.clusterBatch([put('a', {}, { ChangeVector: first, OriginalChangeVector: second })]), 201);
  });

  it('refuses commands other than puts and deletes (CT-8)', async ({ db }) => {
    const patch = { Type: 'PATCH', Id: 'a', ChangeVector: null, Patch: { Script: 'this.a = 1;', Values: {} } };
    expectError(await db.clusterBatch([put('a'), patch]), 500, 'System.ArgumentOutOfRangeException');
    expect(await db.contents()).toEqual(EMPTY);
  });

  it('refuses a document with attachments, counters or time series (CT-9)', async ({ db }) => {
    for (const [name, entry] of [
      ['@attachments', { Name: 'a' }],
      ['@counters', 'likes'],
      ['@timeseries', 'pulse'],
    ]) {
      const reply = await db.clusterBatch([put('fine'), put('a', { '@metadata': { [name]: [entry] } })]);
      expectError(reply, 500, 'System.NotSupportedException');
    }
    expect(await db.contents()).toEqual(EMPTY);
  });

  it('refuses a null, empty or blank id (CT-10)', async ({ db }) => {
    for (const id of [null, '', '  ']) expectError(await db.clusterBatch([put('fine'), put(id)]), 500, REFUSED_ID);
    expect(await db.contents()).toEqual(EMPTY);
  });

  it('refuses ids and keys that the server would have to complete (CT-11)', async ({ db }) => {
    for (const id of ['users/', 'users|']) {
      for (const command of [put(id), del(id), putItem(id, 0), deleteItem(id, 0)]) {
        const words = `Document id ${id} cannot end with '|' or '/' as part of cluster transaction`;
        expectError(await db.clusterBatch([put('fine'), command]), 500, REFUSED_ID, words);
      }
    }
    expect(await db.contents()).toEqual(EMPTY);
  });

  it('refuses a delete by prefix (CT-12)', async ({ db }) => {
    await db.write('users/1');
    expectError(await db.clusterBatch([del('users', { IdPrefixed: true })]), 500, REFUSED_ID);
    expect(await db.ids()).toEqual(['users/1']);
  });

  it('refuses commands on a guard, unless guards are off (CT-13)', async ({ db }) => {
    const key = 'RVN-Atomic/users/1';
    for (const command of [putItem(key, 0), deleteItem(key, 0)]) {
      const type = 'Raven.Client.Exceptions.CompareExchangeInvalidKeyException';
      const words = `You cannot manipulate the atomic guard '${key}' via the cluster-wide session`;
      expectError(await db.clusterBatch([put('fine'), command]), 500, type, words);
    }
    expect(await db.contents()).toEqual(EMPTY);
    expectStatus(await db.unguardedBatch([putItem(key, 0)]), 201);
    expect(await db.keys()).toEqual(['rvn-atomic/users/1']);
  });

  it('refuses a negative index or a missing value, and writes nothing', { reference: true }, async ({ db }) => {
    for (const command of [putItem('a', -1), deleteItem('a', -1), { Type: 'CompareExchangePUT', Id: 'a', Index: 0 }]) {
      expectStatus(await db.clusterBatch([put('fine'), command]), 500);
    }
    expect(await db.contents()).toEqual(EMPTY);
  });
};
