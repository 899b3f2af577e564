import type { HiLoReply } from '../../src/wire/protocol.js';
import { reserveRange, returnRange } from '../engine/hilo.js';
import { nextIdentity, seedIdentity } from '../engine/identities.js';
import { parseDate } from '../engine/time.js';
import { empty, json } from './answers.js';
import { throughRaft } from './consensus.js';
import type { DatabaseContext, Routes } from './route.js';

export const idRoutes: Routes<DatabaseContext> = {
  'GET /hilo/next': ({ site, parameters }) => {
    const tag = parameters.requiredText('tag');
    const { low, high, size } = reserveRange(site, tag, {
      size: parameters.integer('lastBatchSize') ?? 0,
      at: parseDate(parameters.text('lastRangeAt')),
      max: parameters.integer('lastMax') ?? 0,
    });
    const reply: HiLoReply = {
      Prefix: tag + (parameters.text('identityPartsSeparator') ?? '/'),
      Low: low,
      High: high,
      LastSize: size,
      ServerTag: site.replica.tag,
      LastRangeAt: site.environment.clock.timestamp(),
    };
    return json(reply, 201);
  },

  'PUT /hilo/return': ({ site, parameters }) => {
    const [end, last] = [parameters.requiredInteger('end'), parameters.requiredInteger('last')];
    returnRange(site, parameters.requiredText('tag'), end, last);
    return empty(204);
  },

  'POST /identity/next': (context) => {
    const name = context.parameters.requiredText('name');
    const advance = (): number => nextIdentity(context.site, name);
    return throughRaft(context, 'next identity', advance, (value) => json({ NewIdentityValue: value }));
  },

  'POST /identity/seed': (context) => {
    const { site, parameters } = context;
    const [name, seed] = [parameters.requiredText('name'), parameters.requiredInteger('value')];
    const force = parameters.boolean('force') ?? false;
    const set = (): number => seedIdentity(site, name, seed, force);
    return throughRaft(context, 'identity seed', set, (value) => json({ NewSeedValue: value }));
  },

  'GET /debug/identities': ({ site: { database, environment } }) => {
    environment.journal.touch('read', 'identity', database.name);
    return json(Object.fromEntries(database.identities));
  },
};
