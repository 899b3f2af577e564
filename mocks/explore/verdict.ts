import type { Actor } from './actor.js';
import type { Program, SetupContext } from './program.js';
import type { Failure } from './schedule.js';

// Errors are told apart by name, since they may come from either client or from another realm.

const CONFLICT = /^(ClusterTransaction)?ConcurrencyException$|^DocumentConflictException$|^LockLostError$/;
const NETWORK = /OutcomeUnknown|AllTopologyNodesDown|Timeout|RequestedNodeUnavailable|^ECONN/;
const MISTAKE = /^(Type|Reference|Syntax|Range|URI|Assertion|Mapping)Error/;
/** What a client or the server says to a call that is wrong in itself. */
const MISUSE =
  /^(Invalid(Argument|Operation|Query)|NonUniqueObject|NotSupported|BadRequest|RouteNotFound|DatabaseDoesNotExist|JavaScript|CompareExchange(InvalidKey|KeyTooBig))Exception/;
const MOST_CAUSES = 5;

interface ErrorLike {
  name?: unknown;
  code?: unknown;
  message?: unknown;
  cause?: unknown;
  errors?: unknown;
  matcherResult?: unknown;
}

/** An error and all that it wraps, outermost first. */
function unwrap(error: unknown, depth = 0): ErrorLike[] {
  if (typeof error !== 'object' || error === null || depth > MOST_CAUSES) return [];
  const { cause, errors } = error as ErrorLike;
  const wrapped: unknown[] = [cause, ...(Array.isArray(errors) ? (errors as unknown[]) : [])];
  return [error, ...wrapped.flatMap((inner) => unwrap(inner, depth + 1))];
}

function isNamed(error: ErrorLike | undefined, pattern: RegExp): boolean {
  return [error?.name, error?.code].some((name) => typeof name === 'string' && pattern.test(name));
}

function isNetworkError(error: unknown): boolean {
  return unwrap(error).some((part) => isNamed(part, NETWORK));
}

/** Wrapping does not excuse one. A failed fetch is a TypeError too, but has a network error for its cause. */
function mistakeIn(error: unknown): ErrorLike | undefined {
  return unwrap(error).find(
    (part) =>
      (isNamed(part, MISTAKE) || isNamed(part, MISUSE) || part.matcherResult !== undefined) && !isNetworkError(part),
  );
}

/** Anything else is an error of the application's own, which it may have thrown on purpose. */
function isExpected(error: unknown, hadFault: boolean): boolean {
  return isNamed(unwrap(error)[0], CONFLICT) || (hadFault && isNetworkError(error));
}

export function describeError(error: unknown): string {
  const { name, message } = (typeof error === 'object' && error !== null ? error : {}) as ErrorLike;
  if (typeof message !== 'string')
    return typeof error === 'string' ? error : `a value that is no Error (${typeof error})`;
  return typeof name === 'string' && name !== 'Error' ? `${name}: ${message}` : message;
}

function thrownBy(actors: readonly Actor[]): [string, unknown][] {
  return actors.flatMap(({ name, result }): [string, unknown][] =>
    result?.status === 'rejected' ? [[name, result.reason]] : [],
  );
}

/** A programming error fails the schedule whatever `check` would say. */
export function findMistake(actors: readonly Actor[]): Failure | null {
  for (const [name, cause] of thrownBy(actors)) {
    const mistake = mistakeIn(cause);
    if (!mistake) continue;
    const inner = mistake === cause ? '' : `\nIt was caused by ${describeError(mistake)}`;
    return { kind: 'race', headline: `${name} threw ${describeError(cause)}${inner}`, cause };
  }
  return null;
}

/** Runs `check`. An error of the application's own passes only if `check` has looked at that actor's result. */
export async function judge(
  { check }: Program,
  context: SetupContext,
  actors: readonly Actor[],
  hadFault: boolean,
): Promise<Failure | null> {
  const looked = new Set<string>();
  const settled = Object.fromEntries(actors.map(({ name, result }) => [name, result as PromiseSettledResult<unknown>]));
  // Getters would do too, but V8 keeps them, and with them this whole run, in the old generation.
  const results = new Proxy(settled, {
    get(target, name: string) {
      looked.add(name);
      return target[name];
    },
  });
  try {
    if ((await check({ ...context, results })) === false) throw new Error('it returned false');
  } catch (cause) {
    return { kind: 'race', headline: `check failed: ${describeError(cause)}`, cause };
  }

  const [name, cause] =
    thrownBy(actors).find(([actor, error]) => !looked.has(actor) && !isExpected(error, hadFault)) ?? [];
  if (name === undefined) return null;
  const advice = `If that is an allowed outcome, judge results.${name} in check, or catch it in the actor.`;
  return { kind: 'race', headline: `${name} threw ${describeError(cause)}\n${advice}`, cause };
}
