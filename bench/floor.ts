import { Agent, request } from 'node:http';
import type { OrderShape } from './orders.js';

type StoredOrder = OrderShape & { '@metadata': Record<string, string> };

const agent = new Agent({ keepAlive: true });

function post(url: string, body: object): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const headers = { 'content-type': 'application/json', 'raven-client-version': '7.2.0' };
    const outgoing = request(url, { method: 'POST', agent, headers }, (response) => {
      const chunks: Buffer[] = [];
      response.on('data', (chunk: Buffer) => chunks.push(chunk));
      response.on('end', () => resolve(JSON.parse(Buffer.concat(chunks).toString())));
    });
    outgoing.on('error', reject).end(JSON.stringify(body));
  });
}

/** The same load and save with `node:http` and JSON alone: no tracking, mapping, retries or time limits. */
export async function changeOrdersByHand(databaseUrl: string, ids: string[], changed: number): Promise<number> {
  const { Results: orders } = (await post(`${databaseUrl}/docs?txMode=ClusterWide`, { Ids: ids })) as {
    Results: StoredOrder[];
  };
  const commands = orders.slice(0, changed).map((order) => {
    order.freight++;
    const { '@id': id, '@change-vector': vector } = order['@metadata'];
    return { Type: 'PUT', Id: id, OriginalChangeVector: vector, Document: order };
  });
  await post(`${databaseUrl}/bulk_docs`, { Commands: commands, TransactionMode: 'ClusterWide' });
  return orders[0]?.freight ?? NaN;
}
