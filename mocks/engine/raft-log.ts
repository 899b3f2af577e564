import { ErrorType, ServerError } from './errors.js';

const REMEMBERED_COMMANDS = 2048;

export type Outcome = { kind: string } & ({ result: unknown } | { error: ServerError });

/** Numbers the commands that the whole cluster agrees on, and answers a repeated one from memory. */
export class RaftLog {
  /** The index of the last command. */
  index = 0;
  /** How often the state was replaced. After that, an old change vector may come to name other content. */
  restarts = 0;
  /** The latest commands by their `raft-request-id`, oldest first. */
  readonly history = new Map<string, Outcome>();
  /** Told of each command that enters the history. */
  onRemember: ((requestId: string, outcome: Outcome) => void) | null = null;
  /** A Map's iterator is live. A new one would have to step over every deleted entry. */
  private readonly oldestIds = this.history.keys();

  /** A command that is refused has been logged all the same, and so uses up an index. */
  run<T>(kind: string, requestId: string | undefined, command: (index: number) => T): T {
    if (requestId === undefined) return command(++this.index);

    let outcome = this.history.get(requestId);
    if (!outcome) {
      outcome = attempt(kind, () => command(++this.index));
      this.remember(requestId, outcome);
    }
    if (outcome.kind !== kind) {
      throw new ServerError(
        ErrorType.InvalidOperation,
        `The raft-request-id '${requestId}' was already used for a ${outcome.kind}. Give each command its own id.`,
      );
    }
    if ('error' in outcome) throw outcome.error;
    return outcome.result as T;
  }

  remember(requestId: string, outcome: Outcome): void {
    this.history.set(requestId, outcome);
    if (this.history.size > REMEMBERED_COMMANDS) this.history.delete(this.oldestIds.next().value ?? '');
    this.onRemember?.(requestId, outcome);
  }

  hasReached(index: number): boolean {
    return index <= this.index;
  }

  /** The index never goes back, as living clients ask to wait for the highest that they have seen. */
  skipTo(index: number): void {
    this.index = Math.max(this.index, index);
  }

  forgetCommands(): void {
    this.history.clear();
  }
}

function attempt(kind: string, command: () => unknown): Outcome {
  try {
    return { kind, result: command() };
  } catch (error) {
    if (error instanceof ServerError) return { kind, error };
    throw error;
  }
}
