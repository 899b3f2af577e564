import { ErrorType, notModelled, ServerError } from '../engine/errors.js';
import { DEFAULT_SWEEP_PERIOD_MS, SweepSchedule } from '../engine/sweeps.js';
import { json } from './answers.js';
import { Members } from './body.js';
import { throughRaft } from './consensus.js';
import type { DatabaseContext, Routes } from './route.js';

export const expirationRoutes: Routes<DatabaseContext> = {
  'POST /admin/expiration/config': (context) => {
    const { database, environment } = context.site;
    const periodMs = readSweepPeriod(Members.ofBody(context.request));
    const configure = (index: number): number => {
      database.documentSweep = periodMs === null ? null : new SweepSchedule(periodMs, environment.clock.now());
      environment.journal.touch('write', 'settings', database.name);
      return (database.recordIndex = index);
    };
    return throughRaft(context, 'expiration configuration', configure, (index) => json({ RaftCommandIndex: index }));
  },
};

/** In milliseconds, or null if the configuration turns expiration off. */
export function readSweepPeriod(configuration: Members): number | null {
  const [unknown] = configuration.othersInUse(['Disabled', 'DeleteFrequencyInSec']);
  if (unknown) throw notModelled(`'${unknown}' in the expiration configuration`);
  const periodMs = (configuration.integer('DeleteFrequencyInSec') ?? DEFAULT_SWEEP_PERIOD_MS / 1000) * 1000;
  if (configuration.boolean('Disabled')) return null;
  if (periodMs > 0 && Number.isSafeInteger(periodMs)) return periodMs;
  const message = 'DeleteFrequencyInSec must be above 0 and below 9e12. Leave it out for 60 seconds.';
  throw new ServerError(ErrorType.Argument, message);
}
