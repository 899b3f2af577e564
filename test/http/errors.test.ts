import { inspect } from 'node:util';
import axios from 'axios';
import * as errors from '../../src/errors/index.js';
import {
  executorFor,
  failureOf,
  faults,
  raft,
  ravenError,
  read,
  reply,
  SHORT_MS,
  startNode,
  write,
} from './support.js';

const RAVEN = 'Raven.Client.Exceptions';

/** Also checks that the answer was taken as final. */
async function errorFor(answer, command = write) {
  const node = await startNode([answer]);
  const error = await failureOf(executorFor(node.url).execute(command));
  expect(node.requests).toHaveLength(1);
  return error;
}

test.each(Object.entries(errors))('%s has its name, also in its stack trace', (name, type) => {
  const error = new type('text', { documentId: 'users/1', path: '' });
  expect(error).toBeInstanceOf(errors.RavenException);
  expect(error.name).toBe(name);
  expect(error.stack.split(':')[0]).toBe(name);
  expect('cause' in error).toBe(false);
});

test('a conflict carries the id, both vectors and the server message (ERR-2, ERR-11)', async () => {
  const fields = { Id: 'users/1', ExpectedChangeVector: '', ActualChangeVector: 'A:8-x' };
  const error = await errorFor(ravenError(409, `${RAVEN}.ConcurrencyException`, fields));
  expect(error.constructor).toBe(errors.ConcurrencyException);
  expect(error.message).toBe('Short text.');
  expect({ ...error }).toEqual({ id: 'users/1', expectedChangeVector: '', actualChangeVector: 'A:8-x' });
});

test('a cluster-wide conflict carries its violations and the first document (CT-31, CT-33, CT-35)', async () => {
  const ConcurrencyViolations = [
    { Type: 'CompareExchange', Id: 'emails/ann', Expected: 0, Actual: 12 },
    { Type: 'Document', Id: 'rvn-atomic/users/1', Expected: 17, Actual: -1 },
  ];
  const answer = ravenError(409, `${RAVEN}.ClusterTransactionConcurrencyException`, { ConcurrencyViolations });
  const error = await errorFor(answer, raft);
  expect(error).toBeInstanceOf(errors.ClusterTransactionConcurrencyException);
  expect(error).toBeInstanceOf(errors.ConcurrencyException);
  expect([error.message, error.id]).toEqual(['Short text.', 'users/1']);
  expect(error.concurrencyViolations).toEqual([
    { type: 'CompareExchange', id: 'emails/ann', expected: 0, actual: 12 },
    { type: 'Document', id: 'rvn-atomic/users/1', expected: 17, actual: -1 },
  ]);
});

test('a conflict with a guard that was not expected says to load the id first (AG-10, AG-34)', async () => {
  const ConcurrencyViolations = [{ Type: 'Document', Id: 'rvn-atomic/users/1', Expected: 0, Actual: 9 }];
  const answer = ravenError(409, `${RAVEN}.ClusterTransactionConcurrencyException`, { ConcurrencyViolations });
  expect((await errorFor(answer, raft)).message).toMatch(/^Short text\.\n'users\/1' already .* Load the id/);
});

test('an open replication conflict names the document (REP-9)', async () => {
  const answer = ravenError(409, `${RAVEN}.Documents.DocumentConflictException`, { DocId: 'a/1', LargestEtag: 4 });
  const error = await errorFor(answer, read);
  expect(error).toBeInstanceOf(errors.DocumentConflictException);
  expect({ ...error }).toEqual({ docId: 'a/1', largestEtag: 4 });
  expect(await errorFor(answer, { ...read, method: 'HEAD' })).toBeInstanceOf(errors.DocumentConflictException);
});

test.each([
  [500, `${RAVEN}.InvalidQueryException`, 'InvalidQueryException'],
  [500, `${RAVEN}.Database.DatabaseDoesNotExistException`, 'DatabaseDoesNotExistException'],
  [503, `${RAVEN}.Database.DatabaseDoesNotExistException`, 'DatabaseDoesNotExistException'],
  [500, `${RAVEN}.CompareExchangeKeyTooBigException`, 'CompareExchangeKeyTooBigException'],
  [400, `${RAVEN}.Routing.RouteNotFoundException`, 'RouteNotFoundException'],
  [403, `${RAVEN}.Security.AuthorizationException`, 'AuthorizationException'],
  [500, 'System.ArgumentException', 'RavenException'],
  [500, 'Raven.Server.Rachis.RachisApplyException', 'RavenException'],
])('%i %s is final and named %s (ERR-1, ERR-3, ERR-4, ERR-5, ERR-7, ERR-10)', async (status, type, name) => {
  const error = await errorFor(ravenError(status, type), raft);
  expect(error.constructor).toBe(errors[name] ?? errors.RavenException);
  expect([error.name, error.message]).toEqual([name, `${type}: Long text.`]);
});

test.each([
  ['a refused certificate (NET-37)', reply(403, { Type: 'InvalidAuth', Message: 'Expired.' }), /^Expired\.$/],
  ['a pending second factor (NET-37)', reply(428, { Type: 'InvalidAuth', Message: '2FA.' }), /^2FA\.$/],
  ['the CSRF filter (NET-34, ERR-9)', reply(403), /Origin/],
  ["a proxy's 401", reply(401, '<html>'), /401/],
])('%s is an AuthorizationException', async (_, answer, message) => {
  const error = await errorFor(answer);
  expect(error).toBeInstanceOf(errors.AuthorizationException);
  expect(error.message).toMatch(message);
});

test.each([404, 409, 413, 429])("a proxy's %i page is neither a missing document nor a conflict", async (status) => {
  expect(await errorFor(reply(status, '<html>'), read)).toBeInstanceOf(errors.BadResponseException);
});

test('an empty 200 does not pass for a missing document', async () => {
  const node = await startNode([reply(200)]);
  expect(await executorFor(node.url).execute(read)).toEqual({ from: 'A' });
});

test('a value that cannot be mapped is reported as such, not retried', async () => {
  const error = new errors.MappingError('NaN is not JSON.', { documentId: 'a/1', path: 'lines[0]' });
  const parse = () => {
    throw error;
  };
  expect(await errorFor(reply(200, {}), { ...raft, parse })).toBe(error);
  expect(error.message).toBe("Cannot map 'a/1' at lines[0]: NaN is not JSON.");
});

describe.each([
  ['by default', () => ({})],
  ['with an axios instance', () => ({ axios: axios.create({ proxy: false }) })],
  ['with the fetch adapter', () => ({ adapter: axios.getAdapter('fetch') })],
])('%s', (_, connection) => {
  test.each([302, 307])('a %i redirect is not followed', async (status) => {
    const elsewhere = await startNode();
    const node = await startNode([reply(status, '', { location: elsewhere.url })]);
    await expect(executorFor(node.url, connection()).execute(write)).rejects.toThrow(/redirect/);
    expect(elsewhere.requests).toEqual([]);
  });

  test('no header shows anywhere in an error or its causes', async () => {
    const node = await startNode();
    const executor = executorFor(node.url, { ...connection(), headers: { 'X-Token': 'hunter2' }, maxAttempts: 1 });
    const seen = [];
    const echoes = [reply(502, 'X-Token: hunter2'), reply(200, 'hunter2'), reply(302, '', { location: '/hunter2' })];
    for (const fault of [faults.reset, faults.cutBody, faults.hung, ...echoes]) {
      node.otherwise = fault;
      seen.push(await failureOf(executor.execute(write, { timeoutMs: SHORT_MS })));
    }
    await node.stop();
    seen.push(await failureOf(executor.execute(write)));
    expect(node.requests[0].headers['x-token']).toBe('hunter2');
    expect(inspect(seen, { depth: null, showHidden: true })).not.toContain('hunter2');
    expect(seen.at(-1)).toMatchObject({ name: 'AllTopologyNodesDownException', cause: { code: 'ECONNREFUSED' } });
  });
});
