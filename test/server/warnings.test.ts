import { createRavenServer } from 'ravenkit/mocks';
import { sender } from './wire.js';

let warn;
beforeEach(() => (warn = jest.spyOn(console, 'warn').mockImplementation(() => undefined)));
afterEach(() => warn.mockRestore());

it('warns once of a Known-Raft-Index that it never gave out, and still holds the requests (CT-50)', async () => {
  const send = sender(createRavenServer({ databases: ['shop'] }));
  const load = (index) => send('GET', '/docs?id=a', undefined, { 'known-raft-index': index });
  await load('1');
  expect(warn).not.toHaveBeenCalled();

  const held = [load('2'), load('2')];
  await send.clusterWide([{ Type: 'PUT', Id: 'a', Document: {} }]);

  expect((await Promise.all(held)).map(({ status }) => status)).toEqual([200, 200]);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('an earlier server at this address')]]);
});

it('warns once that it refuses the Changes API', async () => {
  const send = sender(createRavenServer({ databases: ['shop'] }));
  await send('GET', '/changes');
  expect((await send('GET', '/changes')).json.Type).toBe('System.NotSupportedException');
  expect(warn.mock.calls).toEqual([[expect.stringContaining('does not model the Changes API')]]);
});
