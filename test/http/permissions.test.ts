import { AuthorizationException, ConfigureExpirationOperation, CreateDatabaseOperation, DocumentStore } from 'ravenkit';
import { failureOf, onTestEnd, ravenError, reply, startCluster } from './support.js';

async function refusedOnce(refusal) {
  const nodes = await startCluster(2);
  nodes[0].script.push(refusal);
  const urls = nodes.map(({ url }) => url);
  const store = new DocumentStore(urls, 'shop', { conventions: { disableTopologyUpdates: true } });
  onTestEnd(() => store.dispose());
  return { store, requestCounts: () => nodes.map(({ requests }) => requests.length) };
}

test('a sweep period that the licence forbids fails by name, and no other node is asked (EXP-4)', async () => {
  const refusal = ravenError(402, 'Raven.Client.Exceptions.Commercial.LicenseLimitException');
  const { store, requestCounts } = await refusedOnce(refusal);
  const error = await failureOf(store.maintenance.send(new ConfigureExpirationOperation({ deleteFrequencyInSec: 1 })));
  expect(error.name).toBe('LicenseLimitException');
  expect(requestCounts()).toEqual([1, 0]);
});

test('creating a database without the clearance fails by name, and no other node is asked (NET-38)', async () => {
  const { store, requestCounts } = await refusedOnce(reply(403, { Type: 'InvalidAuth', Message: 'Needs Operator.' }));
  const error = await failureOf(store.maintenance.server.send(new CreateDatabaseOperation({ databaseName: 'new' })));
  expect(error).toBeInstanceOf(AuthorizationException);
  expect(error.message).toBe('Needs Operator.');
  expect(requestCounts()).toEqual([1, 0]);
});
