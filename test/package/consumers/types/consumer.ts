import { setupServer } from 'msw/node';
import { DocumentStore } from 'ravenkit';
import { createRavenServer } from 'ravenkit/mocks';
import { ravenHandlers } from 'ravenkit/mocks/msw';
import { listen, type Listener } from 'ravenkit/mocks/node';

class User {
  name = '';
}

export async function nameOf(id: string): Promise<string | undefined> {
  const server = createRavenServer({ databases: ['shop'] });
  setupServer(...ravenHandlers(server));
  const listener: Listener = await listen(server, { port: 0 });
  const stores: DocumentStore[] = [server.createStore('shop'), new DocumentStore(listener.urls, 'shop')];
  const user = await stores[0].openSession().load(id, User);
  // @ts-expect-error The types are real, and not `any`.
  return user?.name ?? user?.nmae;
}
