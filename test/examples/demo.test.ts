import { execSync } from 'node:child_process';

it('shows the race, the error and the guard, and then the lost update', () => {
  const output = execSync('npm run --silent demo', { encoding: 'utf8' });

  expect(output).toContain('ClusterTransactionConcurrencyException: rvn-atomic/users/1 expected 2, found 3');
  expect(output).toContain('users/2   not written');
  expect(output).toContain("overwriting bob's v2 unseen");
  expect(output).toContain('complete: true');
});
