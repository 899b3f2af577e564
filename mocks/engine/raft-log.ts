import { ErrorType, ServerError } from './errors.js';

const REMEMBERED_COMMANDS = 2048;

type Outcome = { kind: string } & ({ result: unknown } | { error: ServerError });

/** Numbers the commands that the whole cluster agrees on, and answers a repeated one from memory. */
export class RaftLog {
  /** The index of the last command. */
  index = 0;
  /** How often the state was replaced. After that, an old change vector may come to name other content. */
  restarts = 0;
  /** The index before the last rewind. Clients that lived through it still ask to wait for that one. */
  private rewoundFrom = 0;
  private readonly history = new Map<string, Outcome>();

  /** A command that is refused has been logged all the same, and so uses up an index. */
  run<T>(kind: string, requestId: string | undefined, command: (index: number) => T): T {
    if (requestId === undefined) return command(++this.index);

    let outcome = this.history.get(requestId);
    if (!outcome) {
      outcome = attempt(kind, () => command(++this.index));
      this.history.set(requestId, outcome);
      if (this.history.size > REMEMBERED_COMMANDS) this.history.delete(this.history.keys().next().value ?? '');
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

  hasReached(index: number): boolean {
    return index <= Math.max(this.index, this.rewoundFrom);
  }

  /** Forgets all commands and goes on from `index`. */
  restartAt(index: number): void {
    this.rewoundFrom = Math.max(this.index, this.rewoundFrom);
    this.index = index;
    this.restarts++;
    this.forgetCommands();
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
