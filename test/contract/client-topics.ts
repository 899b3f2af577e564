import { advanced } from './client/advanced.js';
import { compareExchangeOperations } from './client/compare-exchange-operations.js';
import { compareExchangeSessions } from './client/compare-exchange-sessions.js';
import { databases } from './client/databases.js';
import { deleteByQuery } from './client/delete-by-query.js';
import { expiration } from './client/expiration.js';
import { guards } from './client/guards.js';
import { ids } from './client/ids.js';
import { includes } from './client/includes.js';
import { lazy } from './client/lazy.js';
import { locks } from './client/locks.js';
import { officialPrograms } from './client/official-programs.js';
import { optimisticConcurrency } from './client/optimistic-concurrency.js';
import { patches } from './client/patches.js';
import { queries } from './client/queries.js';
import { queryClauses } from './client/query-clauses.js';
import { requests } from './client/requests.js';
import { ruleSets } from './client/rule-sets.js';
import { sessions } from './client/sessions.js';
import { transactions } from './client/transactions.js';

export const clientTopics = {
  sessions,
  'session.advanced': advanced,
  ids,
  'optimistic concurrency': optimisticConcurrency,
  'atomic guards': guards,
  'where the rule sets differ': ruleSets,
  'compare-exchange operations': compareExchangeOperations,
  'compare-exchange in a session': compareExchangeSessions,
  expiration,
  'query clauses': queryClauses,
  queries,
  includes,
  'delete by query': deleteByQuery,
  patches,
  'lazy requests': lazy,
  transactions,
  locks,
  'ordinary programs': officialPrograms,
  'databases and errors': databases,
  'what a client sends': requests,
};
