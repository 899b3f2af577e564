import { inspect } from 'node:util';
import { setUp, User } from './support.js';

test('logging a store, session or query shows none of its headers', () => {
  const { store, openClusterWide } = setUp({ headers: { Authorization: 'Bearer hunter2' } });
  const session = openClusterWide();
  const { advanced } = session;
  const parts = [store, session, advanced.clusterTransaction, session.query(User), advanced.rawQuery('from Users')];
  expect(inspect(parts, { depth: Infinity })).not.toContain('hunter2');
});
