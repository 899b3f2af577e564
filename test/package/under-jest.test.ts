import { Project } from './harness/project.js';

let project: Project;

beforeAll(async () => {
  project = await Project.create({ files: ['main-job', 'jest'], install: ['jest', 'jest-environment-jsdom'] });
});

test.each(['node', 'jsdom'])('a test passes under Jest with no configuration in %s', async (environment) => {
  const { stdout } = await project.run('npx', '--no', '--', 'jest', '--json', `--env=${environment}`);
  expect(JSON.parse(stdout)).toMatchObject({ numPassedTests: 1, numFailedTests: 0 });
});
