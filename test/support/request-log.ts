import type { RavenServer } from 'ravenkit/mocks';
import type { Json } from './wire.js';

export interface SeenRequest {
  method: string;
  path: string;
  query: URLSearchParams;
  headers: Record<string, string>;
  body: Json;
}

/** The requests that the reference server received while `work` ran, oldest first. */
export async function requestsDuring(server: RavenServer, work: () => Promise<unknown>): Promise<SeenRequest[]> {
  const before = server.requests.length;
  await work();
  return server.requests.slice(before).map(({ method, url, headers, body }) => {
    const { pathname, searchParams } = new URL(url, server.urls[0]);
    return { method, path: pathname, query: searchParams, headers, body: body ? JSON.parse(body) : undefined };
  });
}

export async function batchesDuring(server: RavenServer, work: () => Promise<unknown>): Promise<SeenRequest[]> {
  return (await requestsDuring(server, work)).filter((request) => request.path.endsWith('/bulk_docs'));
}
