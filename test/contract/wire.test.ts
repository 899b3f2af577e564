import { describeContract } from '../support/suite.js';
import { batches } from './wire/batches.js';
import { changeVectors } from './wire/change-vectors.js';
import { clusterBatches } from './wire/cluster-batches.js';
import { clusterLoads } from './wire/cluster-loads.js';
import { clusterRequests } from './wire/cluster-requests.js';
import { compareExchange } from './wire/compare-exchange.js';
import { deleteByQuery } from './wire/delete-by-query.js';
import { errors } from './wire/errors.js';
import { expiration } from './wire/expiration.js';
import { guardAnomalies } from './wire/guard-anomalies.js';
import { guards } from './wire/guards.js';
import { headers } from './wire/headers.js';
import { ids } from './wire/ids.js';
import { indexes } from './wire/indexes.js';
import { metadata } from './wire/metadata.js';
import { multiGet } from './wire/multi-get.js';
import { patches } from './wire/patches.js';
import { queries } from './wire/queries.js';
import { raftIndexes } from './wire/raft-indexes.js';
import { reading } from './wire/reading.js';
import { serverEndpoints } from './wire/server-endpoints.js';

describeContract({
  extend: (world) => world,
  topics: {
    'reading documents': reading,
    'single-node writes': batches,
    'change vectors': changeVectors,
    'metadata and collections': metadata,
    ids,
    'compare-exchange': compareExchange,
    'raft indexes': raftIndexes,
    'cluster-wide requests': clusterRequests,
    'cluster-wide batches': clusterBatches,
    'cluster-wide loads': clusterLoads,
    'atomic guards': guards,
    'what guards permit': guardAnomalies,
    expiration,
    patches,
    multi_get: multiGet,
    queries,
    indexes,
    'delete by query': deleteByQuery,
    'server endpoints': serverEndpoints,
    headers,
    errors,
  },
});
