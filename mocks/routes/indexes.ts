import type { Site } from '../engine/database.js';
import type { DatabaseContext, Routes } from './route.js';

export const indexRoutes: Routes<DatabaseContext> = {};

/** The `Indexes` of the database's statistics. */
export function indexStatistics({ database }: Site): object[] {
  return [...database.indexes.values()].map((definition) => ({
    Name: (JSON.parse(definition) as { Name: string }).Name,
    IsStale: false,
    State: 'Normal',
  }));
}
