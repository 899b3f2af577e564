import { stringifyJson } from '../../src/wire/json.js';
import { empty, json, jsonText } from './answers.js';
import type { Answer, DatabaseContext, Routes } from './route.js';

const REMEMBERED_OPERATIONS = 1000;

export const operationRoutes: Routes<DatabaseContext> = {
  'GET /operations/next-operation-id': ({ site }) =>
    json({ Id: ++site.database.lastOperationId, NodeTag: site.replica.tag }),

  'GET /operations/state': ({ site, parameters }) => {
    const state = site.database.operations.get(parameters.requiredInteger('id'));
    return state === undefined ? empty(404) : jsonText(state);
  },

  // An operation has ended by the time its id is known, so there is nothing left to stop.
  'POST /operations/kill': ({ site, parameters }) =>
    empty(site.database.operations.has(parameters.requiredInteger('id')) ? 204 : 404),
};

export function completedOperation(context: DatabaseContext, result: object): Answer {
  return finish(context, 'Completed', result);
}

/** The request succeeds, and the error reaches whoever polls the operation. */
export function faultedOperation(context: DatabaseContext, type: string, message: string): Answer {
  return finish(context, 'Faulted', { Type: type, Message: message, Error: `${type}: ${message}`, StatusCode: 500 });
}

function finish({ site }: DatabaseContext, status: string, result: object): Answer {
  const { database, replica } = site;
  const id = ++database.lastOperationId;
  database.operations.set(id, stringifyJson({ Status: status, Progress: null, Result: result }));
  const [oldest = id] = database.operations.keys();
  if (database.operations.size > REMEMBERED_OPERATIONS) database.operations.delete(oldest);
  return json({ OperationId: id, OperationNodeTag: replica.tag });
}
