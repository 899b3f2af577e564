import { toDocumentBody } from '../engine/document.js';
import { isIdentityRequest, nextIdentityId } from '../engine/identities.js';
import { deleteDocument, putDocument } from '../engine/single-node.js';
import { empty, json } from './answers.js';
import { readJsonBody } from './body.js';
import { throughRaft } from './consensus.js';
import { quotedHeader, type Answer, type DatabaseContext, type Routes } from './route.js';

export const writeDocumentRoutes: Routes<DatabaseContext> = {
  'PUT /docs': (context) => {
    const { site, parameters, request } = context;
    const requestedId = parameters.requiredText('id');
    const body = toDocumentBody(requestedId, readJsonBody(request));
    const put = (id: string): Answer => {
      const document = putDocument(site, { id, body, expectedVector: quotedHeader(request, 'if-match') ?? null });
      return json({ Id: document.id, ChangeVector: document.vector }, 201);
    };
    if (!isIdentityRequest(requestedId)) return put(requestedId);
    return throughRaft(context, 'document identity', () => nextIdentityId(site, requestedId), put);
  },

  'DELETE /docs': ({ site, parameters, request }) => {
    deleteDocument(site, parameters.requiredText('id'), quotedHeader(request, 'if-match') ?? null);
    return empty(204);
  },
};
