import { DATA_PREFIX, type Reply, type Routes } from '../replies.js';
import { toQuery, type Place } from './place.js';

const TIMEOUT_MS = 10_000;
const GONE = 'The server is not answering. This is what it last showed; the page keeps trying.';

export async function ask<Name extends keyof Routes>(name: Name, query: Partial<Place>): Promise<Reply<Routes[Name]>> {
  // Relative, so that the page also works under a proxy's path.
  const url = `.${DATA_PREFIX}${name}?${toQuery(query)}`;
  const [ok, body] = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) })
    .then(async (response): Promise<[boolean, unknown]> => [response.ok, await response.json()])
    .catch((cause: unknown) => Promise.reject(new Error(GONE, { cause })));
  if (!ok) throw new Error((body as { Message: string }).Message);
  return body as Reply<Routes[Name]>;
}

/** One part of the screen. It asks again only when its question or the server's state has changed. */
export class Feed<Name extends keyof Routes> {
  private last: { stamp: string; reply: Reply<Routes[Name]> } | null = null;

  constructor(private readonly name: Name) {}

  async read(query: Partial<Place>, revision: string, now: number): Promise<Routes[Name]> {
    const stamp = `${revision} ${toQuery(query)}`;
    if (this.last?.stamp === stamp && now < (this.last.reply.validUntil ?? Infinity)) return this.last.reply.value;
    const reply = await ask(this.name, query);
    this.last = { stamp, reply };
    return reply.value;
  }
}
