import { randomUUID } from 'node:crypto';
import type { PlainReply } from '../plain-http.js';
import type { RavenServer } from '../server/raven-server.js';
import type { ReferenceServer } from '../server/reference-server.js';
import { Refusal } from '../transports/refusal.js';
import { DATA_ROUTES, type Question } from './data-routes.js';
import { Moment } from './marks.js';
import { pageReply } from './page-reply.js';
import { DATA_PREFIX, type Reply, type Routes } from './replies.js';

const PRIVATE = { 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' };

/** Serves the page and its data. It reads the engine directly, so nothing is logged, numbered, held or swept. */
export class Inspector {
  private readonly instance = randomUUID();

  private constructor(private readonly server: ReferenceServer) {}

  /** Null for a stand-in that has no engine. `instanceof` would miss a server from the package's other build. */
  static of(server: RavenServer): Inspector | null {
    return 'cluster' in server ? new Inspector(server as ReferenceServer) : null;
  }

  /** Null if the request is not the inspector's. */
  answer(method: string, target: string, nodeIndex: number): PlainReply | null {
    const isPage = target === '/' || target.startsWith('/?');
    if (!isPage && !target.startsWith(DATA_PREFIX)) return null;
    if (method !== 'GET' && method !== 'HEAD') {
      const refusal = new Refusal('wrongMethod', "The inspector is read-only. RavenDB's routes are under /databases/.");
      return withHeaders(refusal.toReply(target), { allow: 'GET, HEAD' });
    }
    return withHeaders(isPage ? pageReply() : this.data(target, nodeIndex), PRIVATE);
  }

  private data(target: string, nodeIndex: number): PlainReply {
    const { pathname, searchParams } = new URL(target, 'http://inspector');
    const name = pathname.slice(DATA_PREFIX.length);
    if (!Object.hasOwn(DATA_ROUTES, name)) throw new Refusal('notFound', `The inspector has no route ${pathname}.`);
    const { server, instance } = this;
    const text = (parameter: string): string => searchParams.get(parameter) ?? '';
    const question: Question = {
      server,
      instance,
      moment: new Moment(server.clock.now()),
      servingNode: server.cluster.tags[nodeIndex] ?? '',
      database: text('database'),
      node: text('node'),
      group: text('group'),
      search: text('search'),
      cursor: text('cursor'),
      key: text('key'),
    };
    const value = DATA_ROUTES[name as keyof Routes](question);
    const reply: Reply<unknown> = { value, validUntil: question.moment.validUntil };
    return { status: 200, headers: { 'content-type': 'application/json; charset=utf-8' }, body: JSON.stringify(reply) };
  }
}

function withHeaders(reply: PlainReply, headers: Record<string, string>): PlainReply {
  return { ...reply, headers: { ...reply.headers, ...headers } };
}
