import { describeContract } from '../support/suite.js';
import { batches } from './wire/batches.js';
import { changeVectors } from './wire/change-vectors.js';
import { clusterBatches } from './wire/cluster-batches.js';
import { clusterLoads } from './wire/cluster-loads.js';
import { clusterRequests } from './wire/cluster-requests.js';
import { compareExchange } from './wire/compare-exchange.js';
import { errors } from './wire/errors.js';
import { guardAnomalies } from './wire/guard-anomalies.js';
import { guards } from './wire/guards.js';
import { headers } from './wire/headers.js';
import { ids } from './wire/ids.js';
import { metadata } from './wire/metadata.js';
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
    'server endpoints': serverEndpoints,
    headers,
    errors,
  },
});
