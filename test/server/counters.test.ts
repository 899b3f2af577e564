import { createRavenServer } from 'ravenkit/mocks';
import { sender } from './wire.js';

it('refuses to count ids past what it can count exactly (ID-9, ID-13)', async () => {
  const send = sender(createRavenServer({ databases: ['shop'] }));
  const largest = Number.MAX_SAFE_INTEGER;
  expect((await send('POST', `/identity/seed?name=users&value=${largest}`)).json.NewSeedValue).toBe(largest);
  for (const [method, path] of [
    ['POST', '/identity/next?name=users'],
    ['POST', '/identity/seed?name=orders&value=9007199254740993'],
    ['GET', `/hilo/next?tag=users&lastMax=${largest}`],
  ]) {
    expect((await send(method, path)).json.Message).toContain('does not model id counters above');
  }
});

it('protects seeded documents inside a HiLo range of any size (ID-12)', async () => {
  const server = createRavenServer({ databases: ['shop'] });
  const send = sender(server);
  await send('GET', '/hilo/next?tag=users&lastBatchSize=1000000000000000');
  server.seed([{ id: 'users/900000000000-A' }]);
  const reply = await send.batch([{ Type: 'PUT', Id: 'users/900000000000-A', Document: {} }]);
  expect(reply.json.Message).toContain('would overwrite a seeded or restored document');
});
