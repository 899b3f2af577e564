import type { PlainReply } from '../plain-http.js';
import { refusal } from './refusal.js';

/** For transports that cannot refuse a connection. Like a refusal, it tells a client that nothing was applied. */
export function stoppedNodeReply(target: string): PlainReply {
  return refusal(
    503,
    'Raven.Client.Exceptions.Cluster.NodeIsPassiveException',
    'This node is stopped. Try another.',
    target,
  );
}
