import { advanced } from './client/advanced.js';
import { compareExchangeOperations } from './client/compare-exchange-operations.js';
import { compareExchangeSessions } from './client/compare-exchange-sessions.js';
import { databases } from './client/databases.js';
import { guards } from './client/guards.js';
import { ids } from './client/ids.js';
import { optimisticConcurrency } from './client/optimistic-concurrency.js';
import { requests } from './client/requests.js';
import { ruleSets } from './client/rule-sets.js';
import { sessions } from './client/sessions.js';

export const clientTopics = {
  sessions,
  'session.advanced': advanced,
  ids,
  'optimistic concurrency': optimisticConcurrency,
  'atomic guards': guards,
  'where the rule sets differ': ruleSets,
  'compare-exchange operations': compareExchangeOperations,
  'compare-exchange in a session': compareExchangeSessions,
  'databases and errors': databases,
  'what a client sends': requests,
};
