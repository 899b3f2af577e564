import { Random } from '../engine/random.js';
import { DivergenceLog } from '../server/divergence-log.js';
import {
  DeadlockError,
  EndlessRetryError,
  IncompleteSearchError,
  NondeterminismError,
  RaceFoundError,
} from './errors.js';
import { resolveOptions, type ExploreOptions, type SearchOptions } from './options.js';
import type { Actors } from './program.js';
import { Blocking } from './quiescence.js';
import { formatToken, parseToken } from './replay-token.js';
import { runSchedule, type RunResult, type Search } from './run.js';
import type { Failure } from './schedule.js';
import { shrink } from './shrink.js';
import { exactOrder, randomOrder } from './strategies.js';
import { StrayRequests } from './stray-requests.js';
import { preemptionCost, SystematicSearch, type SystematicOptions } from './systematic.js';
import { formatTimeline } from './timeline.js';

const DEFAULT_CAPS = { systematic: 10_000, random: 1000 };
/** Runs that reduction cuts short are not schedules, but they must not go on without end either. */
const RUNS_PER_SCHEDULE = 5;

const SLOW_ACTOR =
  'An actor was taken for blocked, and then went on by itself. Raise stallTimeoutMs if it is only slow, or put ' +
  'clock.sleep in place of real timers, or accept a partial search with maxSchedules.';

const ERROR_BY_KIND = {
  race: RaceFoundError,
  deadlock: DeadlockError,
  endless: EndlessRetryError,
  nondeterminism: NondeterminismError,
};

/** What {@link explore} resolves with when no schedule failed. */
export interface ExploreReport {
  /** How many schedules were run and checked. */
  schedules: number;
  /** True only if they stand for every possible schedule. False after a bound, a cap, a random search or a replay. */
  complete: boolean;
}

/**
 * Runs the actors under every order of their requests, each time on a fresh server, and checks each outcome.
 *
 * @throws RaceFoundError if `check` throws, or an actor throws something other than a conflict that goes unjudged.
 * @throws DeadlockError if actors wait for ever.
 * @throws EndlessRetryError if a schedule goes past `maxSteps`.
 * @throws NondeterminismError if the program does not repeat itself, or does not fit the `replay` token.
 * @throws IncompleteSearchError if not every schedule could be tried, and no option asks for a partial search.
 * @throws TypeError if an option is unknown or has a bad value, or if a request goes round the actors' own stores.
 * @example
 * ```ts
 * import { explore } from 'ravenkit/mocks';
 * import type { DocumentStore } from 'ravenkit';
 *
 * async function claim(store: DocumentStore): Promise<void> {
 *   const session = store.openSession({ transactionMode: 'ClusterWide' });
 *   await session.store({}, 'usernames/kim', { collection: 'Usernames' });
 *   await session.saveChanges();
 * }
 *
 * const report = await explore({
 *   actors: { ann: ({ store }) => claim(store), bob: ({ store }) => claim(store) },
 *   check: ({ results }) => {
 *     if (results.ann.status === results.bob.status) throw new Error('exactly one of them must get the name');
 *   },
 * });
 * console.log(report); // => { schedules: 2, complete: true }
 * ```
 */
export function explore<A extends Actors>(options: ExploreOptions<A>): Promise<ExploreReport> {
  return exploreWithin(DEFAULT_CAPS, options as unknown as ExploreOptions);
}

/** @param caps How many schedules each kind of search tries if `maxSchedules` is not given. */
export async function exploreWithin(caps: typeof DEFAULT_CAPS, options: ExploreOptions): Promise<ExploreReport> {
  const [scenario, limits] = resolveOptions(options);
  const divergences = new DivergenceLog();
  const search: Search = {
    scenario,
    startTime: Date.now(),
    spareNodes: 0,
    blocking: new Blocking(),
    strays: new StrayRequests(),
    onDivergence: (divergence) => divergences.add(divergence),
  };
  const { replay, randomSeed, maxSchedules, maxPreemptions } = limits;
  if (replay !== undefined) return replaySchedule(search, replay);
  if (randomSeed !== undefined) return searchAtRandom(search, randomSeed, maxSchedules ?? caps.random);

  const report = await searchSystematically(search, firstPlan(search, limits), maxSchedules ?? caps.systematic);
  if (report.complete || maxSchedules !== undefined || maxPreemptions !== undefined) return report;
  if (search.blocking.missedOrders) throw new IncompleteSearchError(report.schedules, SLOW_ACTOR);
  // A depth-first search that stops early has only varied the last steps.
  const { schedules } = await searchAtRandom(search, 1, caps.random);
  throw new IncompleteSearchError(report.schedules + schedules);
}

function firstPlan({ scenario }: Search, { reduce, maxPreemptions }: SearchOptions): SystematicOptions {
  // A reduction could drop a schedule in favour of an equivalent one that the bound then drops too.
  if (maxPreemptions !== undefined)
    return { reduction: 'none', bound: { limit: maxPreemptions, cost: preemptionCost } };
  if (!reduce) return { reduction: 'none' };
  return { reduction: scenario.nodes === 1 && scenario.faults.length === 0 ? 'races' : 'sleep' };
}

async function searchSystematically(search: Search, plan: SystematicOptions, cap: number): Promise<ExploreReport> {
  const strategy = new SystematicSearch(plan);
  const runCap = Math.max(cap, DEFAULT_CAPS.systematic) * RUNS_PER_SCHEDULE;
  const { patienceMs } = search.blocking;
  let schedules = 0;
  for (let runs = 0; schedules < cap && runs < runCap; runs++) {
    const result = await runSchedule(search, strategy);
    if (result.failure) throw await reportFailure(search, result);

    // The program may turn out to notice more than the reduction assumed. The search then starts again, assuming less.
    const { spareNodes } = result;
    if (spareNodes > search.spareNodes || search.blocking.patienceMs > patienceMs) {
      return searchSystematically({ ...search, spareNodes }, plan, cap);
    }
    if (plan.reduction !== 'none' && (strategy.idsVary || search.blocking.actors.size > 0)) {
      return searchSystematically(search, { reduction: 'none' }, cap);
    }
    if (plan.reduction !== 'none' && result.sawWriteOrder && !plan.writeOrderMatters) {
      return searchSystematically(search, { ...plan, writeOrderMatters: true }, cap);
    }
    if (result.counted) schedules++;
    if (!strategy.advance(result.steps))
      return { schedules, complete: !strategy.wasBounded && !search.blocking.missedOrders };
  }
  return { schedules, complete: false };
}

async function searchAtRandom(search: Search, seed: number, schedules: number): Promise<ExploreReport> {
  const strategy = randomOrder(Random.forPurpose(seed, 'schedules'));
  for (let count = 0, current = search; count < schedules; count++) {
    const result = await runSchedule(current, strategy);
    if (result.failure) throw await reportFailure(current, result);
    current = { ...search, spareNodes: result.spareNodes };
  }
  return { schedules, complete: false };
}

async function replaySchedule(search: Search, token: string): Promise<ExploreReport> {
  const { ids, faults } = parseToken(token);
  const scenario = { ...search.scenario, faults, maxFaults: Infinity };
  const advice = 'The token does not fit this program and number of nodes. Leave out replay to search afresh.';
  const result = await runSchedule(
    { ...search, scenario, spareNodes: Infinity, isReplay: true },
    exactOrder(ids, advice),
  );
  if (result.failure) throw toError(result);
  return { schedules: 1, complete: false };
}

async function reportFailure(search: Search, found: RunResult): Promise<Error> {
  if (found.failure?.kind !== 'race') return toError(found);
  const advice = 'Look for Math.random, the system clock, or state that lasts from one schedule to the next.';
  const again = await runSchedule(
    search,
    exactOrder(
      found.steps.map(({ move }) => move.id),
      advice,
    ),
  );
  if (again.failure?.kind !== 'race') {
    const headline = `A schedule failed once, but not when it was run again. ${advice}\n${found.failure.headline}`;
    return toError({ ...found, failure: { ...found.failure, kind: 'nondeterminism', headline } });
  }
  const { result, isFewest } = await shrink(search, found);
  return toError(result, isFewest ? '' : '\nA schedule with fewer switches may fail too.');
}

function toError(result: RunResult, note = ''): Error {
  const { kind, headline, cause } = result.failure as Failure;
  const details = { timeline: formatTimeline(result), replay: formatToken(result.steps), cause };
  return new ERROR_BY_KIND[kind](headline + note, details);
}
