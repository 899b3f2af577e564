import type { DatabaseContext, Routes } from './route.js';

export const queryRoutes: Routes<DatabaseContext> = {};
