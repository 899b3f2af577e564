import type { Actor } from './actor.js';
import type { Program, SetupContext } from './program.js';
import type { Failure } from './schedule.js';

// Errors are told apart by name, since they may come from either client or from another realm.

const CONFLICT = /Concurrency|DocumentConflict|^Lock/;
const NETWORK = /OutcomeUnknown|AllTopologyNodesDown|Timeout|RequestedNodeUnavailable|^ECONN/;
const MISTAKE =
  /^(Type|Reference|Syntax|Range|URI|Assertion|Mapping)Error|^(Invalid(Argument|Operation|Query)|NonUniqueObject|NotSupported)Exception/;

interface ErrorLike {
  name?: unknown;
  code?: unknown;
  message?: unknown;
  cause?: unknown;
  matcherResult?: unknown;
}

function namesOf(error: unknown, depth = 0): string[] {
  if (typeof error !== 'object' || error === null || depth > 5) return [];
  const { name, code, cause } = error as ErrorLike;
  return [name, code, ...namesOf(cause, depth + 1)].filter((part) => typeof part === 'string');
}

/** `'own'` is an error that the application may have thrown on purpose. */
function classify(error: unknown, hadFault: boolean): 'expected' | 'mistake' | 'own' {
  const names = namesOf(error);
  if (hadFault && names.some((name) => NETWORK.test(name))) return 'expected';
  const isFailedExpectation = (error as ErrorLike | null)?.matcherResult !== undefined;
  if (MISTAKE.test(names[0] ?? '') || isFailedExpectation) return 'mistake';
  return CONFLICT.test(names[0] ?? '') ? 'expected' : 'own';
}

export function describeError(error: unknown): string {
  const { name, message } = (typeof error === 'object' && error !== null ? error : {}) as ErrorLike;
  if (typeof message !== 'string')
    return typeof error === 'string' ? error : `a value that is no Error (${typeof error})`;
  return typeof name === 'string' && name !== 'Error' ? `${name}: ${message}` : message;
}

function thrownBy(actors: readonly Actor[], hadFault: boolean, kind: 'mistake' | 'own'): [string, unknown][] {
  return actors.flatMap(({ name, result }): [string, unknown][] =>
    result?.status === 'rejected' && classify(result.reason, hadFault) === kind ? [[name, result.reason]] : [],
  );
}

/** A programming error fails the schedule whatever `check` would say. */
export function findMistake(actors: readonly Actor[], hadFault: boolean): Failure | null {
  const [mistake] = thrownBy(actors, hadFault, 'mistake');
  return mistake
    ? { kind: 'race', headline: `${mistake[0]} threw ${describeError(mistake[1])}`, cause: mistake[1] }
    : null;
}

/** Runs `check`. An error of the application's own passes only if `check` has looked at that actor's result. */
export async function judge(
  { check }: Program,
  context: SetupContext,
  actors: readonly Actor[],
  hadFault: boolean,
): Promise<Failure | null> {
  const looked = new Set<string>();
  const results: Record<string, PromiseSettledResult<unknown>> = {};
  for (const { name, result } of actors) {
    const get = (): unknown => {
      looked.add(name);
      return result;
    };
    Object.defineProperty(results, name, { enumerable: true, get });
  }
  try {
    if ((await check({ ...context, results })) === false) throw new Error('it returned false');
  } catch (cause) {
    return { kind: 'race', headline: `check failed: ${describeError(cause)}`, cause };
  }

  const [name, cause] = thrownBy(actors, hadFault, 'own').find(([actor]) => !looked.has(actor)) ?? [];
  if (name === undefined) return null;
  const advice = `If that is an allowed outcome, judge results.${name} in check, or catch it in the actor.`;
  return { kind: 'race', headline: `${name} threw ${describeError(cause)}\n${advice}`, cause };
}
