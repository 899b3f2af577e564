import { setupWorker } from 'msw/browser';
import { createRavenServer } from 'ravenkit/mocks';
import { ravenHandlers } from 'ravenkit/mocks/msw';

/** Answers the page's requests under `path`, where production would have a proxy to RavenDB. */
export async function startMockDatabase(path: string, database: string): Promise<void> {
  const server = createRavenServer({ databases: [database], urls: [location.origin + path], clock: 'real' });
  await setupWorker(...ravenHandlers(server)).start();
}
