import { json } from './answers.js';
import type { DatabaseContext, Routes } from './route.js';

export const operationRoutes: Routes<DatabaseContext> = {
  'GET /operations/next-operation-id': ({ site }) =>
    json({ Id: ++site.database.lastOperationId, NodeTag: site.replica.tag }),
};
