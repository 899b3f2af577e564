import { ErrorType, notModelled, ServerError } from '../engine/errors.js';
import { DEFAULT_SWEEP_PERIOD_MS, SweepSchedule } from '../engine/sweeps.js';
import { json } from './answers.js';
import { Members } from './body.js';
import { throughRaft } from './consensus.js';
import type { DatabaseContext, Routes } from './route.js';

export const expirationRoutes: Routes<DatabaseContext> = {
  'POST /admin/expiration/config': (context) => {
    const { database, environment } = context.site;
    const body = Members.ofBody(context.request);
    const [unknown] = body.othersInUse(['Disabled', 'DeleteFrequencyInSec']);
    if (unknown) throw notModelled(`'${unknown}' in the expiration configuration`);
    const disabled = body.boolean('Disabled') ?? false;
    const periodMs = (body.integer('DeleteFrequencyInSec') ?? DEFAULT_SWEEP_PERIOD_MS / 1000) * 1000;
    if (periodMs <= 0 && !disabled) {
      throw new ServerError(ErrorType.Argument, 'DeleteFrequencyInSec must be above 0. Leave it out for 60 seconds.');
    }

    const configure = (index: number): number => {
      database.documentSweep = disabled ? null : new SweepSchedule(periodMs, environment.clock.now());
      environment.journal.touch('write', 'settings', database.name);
      return (database.recordIndex = index);
    };
    return throughRaft(context, 'expiration configuration', configure, (index) => json({ RaftCommandIndex: index }));
  },
};
