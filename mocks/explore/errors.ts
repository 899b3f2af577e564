/** A schedule that went wrong. Its message holds the timeline and ends with the replay token. */
export abstract class ScheduleError extends Error {
  /** The schedule's steps, one to a line. */
  readonly timeline: string;
  /** Pass it to {@link explore} as `replay`, with the same program and `nodes`, to run this schedule alone. */
  readonly replay: string;

  /** @internal */
  constructor(headline: string, { timeline, replay, cause }: { timeline: string; replay: string; cause?: unknown }) {
    super(`${headline}\n\n${timeline}\n\nreplay: ${replay}`, cause === undefined ? undefined : { cause });
    this.timeline = timeline;
    this.replay = replay;
  }
}

/** A schedule broke the invariant, or made an actor throw something unexpected. `cause` is what was thrown. */
export class RaceFoundError extends ScheduleError {
  /** The class's name, which also survives a second copy of the package. */
  override readonly name = 'RaceFoundError';
}

/** Actors wait for something that no step can bring, or for each other's locks. */
export class DeadlockError extends ScheduleError {
  /** The class's name. */
  override readonly name = 'DeadlockError';
}

/** A schedule went on past `maxSteps`, as a retry loop without a limit does. */
export class EndlessRetryError extends ScheduleError {
  /** The class's name. */
  override readonly name = 'EndlessRetryError';
}

/** The program did something else when it was given the same schedule again, or does not fit a replay token. */
export class NondeterminismError extends ScheduleError {
  /** The class's name. */
  override readonly name = 'NondeterminismError';
}

/** The search found nothing but did not finish, and no option said that a partial search would do. */
export class IncompleteSearchError extends Error {
  /** The class's name. */
  override readonly name = 'IncompleteSearchError';

  /** @internal */
  constructor(
    /** How many schedules passed. */
    readonly schedules: number,
    advice = 'Make the program smaller, or choose a partial search with maxPreemptions, randomSeed or maxSchedules.',
  ) {
    super(`${schedules} schedules passed, but there are more, so this proves nothing. ${advice}`);
  }
}
