import { notModelled } from '../engine/errors.js';
import { errorAnswer } from './answers.js';
import type { DatabaseContext, Routes } from './route.js';

export const changesRoutes: Routes<DatabaseContext> = {
  // A WebSocket client never shows the body of a refusal, and the official one tries again for ever.
  'GET /changes': ({ request }) => {
    const refusal = notModelled('the Changes API');
    return { ...errorAnswer(request.target, refusal), warning: refusal.message };
  },
};
