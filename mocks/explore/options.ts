import type { RuleSet } from '../engine/database.js';
import { checkNoOtherOptions, checkOption } from '../check-option.js';
import type { RequestFault } from '../server/request-traps.js';
import type { Actors, Program } from './program.js';

/**
 * Something that {@link explore} may let go wrong.
 * - `'lost-request'`, `'lost-response'`: a connection breaks before or after the request is applied.
 * - `'node-down'`: a node stops just before a request reaches it, and stays down until the actors have ended.
 * - `'stale-index'`: a query misses the writes made since the last query.
 * - `'long-pause'`: an hour passes while requests are on their way, so leases run out.
 */
export type Fault = RequestFault | 'node-down' | 'stale-index' | 'long-pause';

export const FAULTS: readonly Fault[] = ['lost-request', 'lost-response', 'node-down', 'stale-index', 'long-pause'];

/** Options of {@link explore}. */
export interface ExploreOptions<A extends Actors = Actors> extends Program<A> {
  /** With more than the default 1, each actor's node and the moment of each replication are choices too. */
  nodes?: number;
  /** The default is `'server'`, so that a pass does not rest on more than RavenDB's source does. */
  rules?: RuleSet;
  /** What may go wrong. Nothing by default. */
  faults?: readonly Fault[];
  /** The most faults in one schedule. The default is 1. */
  maxFaults?: number;
  /** Skips orders that differ only in independent steps. True by default. */
  reduce?: boolean;
  /** A token from an error. Only that schedule is run. */
  replay?: string;
  /** Tries all schedules that interrupt a running actor at most this often, and no others. It turns `reduce` off. */
  maxPreemptions?: number;
  /** Tries schedules at random, from this seed, in place of a systematic search. */
  randomSeed?: number;
  /** Ends the search after this many schedules. The default is 10,000, or 1,000 for a random search. */
  maxSchedules?: number;
  /** The number of steps past which a schedule counts as endless. The default is 1,000. */
  maxSteps?: number;
  /** How long, in real time, an actor may do something other than wait for the server. The default is 1,000. */
  stallTimeoutMs?: number;
}

/** What stays the same for all schedules of one search. */
export interface Scenario extends Program {
  nodes: number;
  rules: RuleSet;
  faults: readonly Fault[];
  maxFaults: number;
  maxSteps: number;
  stallTimeoutMs: number;
}

export type SearchOptions = Pick<ExploreOptions, 'replay' | 'maxPreemptions' | 'randomSeed' | 'maxSchedules'> & {
  reduce: boolean;
};

export function resolveOptions(options: ExploreOptions): [Scenario, SearchOptions] {
  const { setup, actors, check, nodes = 1, rules = 'server', faults = [], maxFaults = 1, ...rest } = options;
  const { maxSteps = 1000, stallTimeoutMs = 1000, ...search } = rest;
  const { reduce = true, replay, maxPreemptions, randomSeed, maxSchedules, ...others } = search;
  checkNoOtherOptions(others, 'explore');

  const members = Object.values(actors ?? {});
  const areFunctions = members.length > 0 && members.every((actor) => typeof actor === 'function');
  checkOption(areFunctions, 'actors', 'an object of one or more functions', actors);
  checkOption(typeof check === 'function', 'check', 'a function that throws if the outcome is wrong', check);
  checkOption(setup === undefined || typeof setup === 'function', 'setup', 'a function', setup);
  const areKnown = Array.isArray(faults) && faults.every((fault: Fault) => FAULTS.includes(fault));
  checkOption(areKnown, 'faults', `an array of ${FAULTS.map((fault) => `'${fault}'`).join(', ')}`, faults);
  checkOption(typeof reduce === 'boolean', 'reduce', 'true or false', reduce);
  checkOption(replay === undefined || typeof replay === 'string', 'replay', 'a token from an error', replay);
  checkWholeNumbers(0, { maxFaults, maxPreemptions, randomSeed });
  checkWholeNumbers(1, { maxSchedules, maxSteps, stallTimeoutMs });
  const isOneSearch = randomSeed === undefined || maxPreemptions === undefined;
  checkOption(isOneSearch, 'maxPreemptions', 'left out of a random search', maxPreemptions);

  return [
    { setup, actors, check, nodes, rules, faults: [...new Set(faults)], maxFaults, maxSteps, stallTimeoutMs },
    { reduce, replay, maxPreemptions, randomSeed, maxSchedules },
  ];
}

function checkWholeNumbers(least: number, values: Record<string, number | undefined>): void {
  for (const [name, value] of Object.entries(values)) {
    const isValid = value === undefined || ((Number.isInteger(value) || value === Infinity) && value >= least);
    checkOption(isValid, name, `a whole number from ${least} up`, value);
  }
}
