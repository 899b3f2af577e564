import type { Command, RequestOptions } from '../http/command.js';
import { expectInReply } from '../operations/replies.js';
import type { HiLoReply } from '../wire/protocol.js';

type Execute = <T>(command: Command<T>, options: RequestOptions) => Promise<T>;

/** Giving a range back only keeps ids dense, so a dead server must not hold up a shutdown for it. */
const RETURN_TIMEOUT_MS = 3000;

/** Hands out the ids of one collection from ranges that the server reserves for this store. */
export class HiLoGenerator {
  private range?: HiLoReply;
  private last = 0;
  private fetching?: Promise<void>;

  constructor(
    private readonly execute: Execute,
    private readonly tag: string,
    private readonly separator: string,
  ) {}

  async next({ signal, timeoutMs }: RequestOptions): Promise<string> {
    while (!this.range || this.last >= this.range.High) {
      signal?.throwIfAborted();
      // Sessions share the request, so one's signal ends only its own wait.
      this.fetching ??= this.fetchRange(timeoutMs).finally(() => (this.fetching = undefined));
      await (signal ? unlessAborted(this.fetching, signal) : this.fetching);
    }
    const { Prefix, ServerTag } = this.range;
    return `${Prefix}${++this.last}${ServerTag ? `-${ServerTag}` : ''}`;
  }

  /** Gives back what is left of the range. */
  async returnRange(): Promise<void> {
    const { range, last } = this;
    if (!range || last >= range.High) return;
    this.last = range.High;
    await this.execute(
      {
        method: 'PUT',
        path: '/hilo/return',
        query: [
          ['tag', this.tag],
          ['end', range.High],
          ['last', last],
        ],
        kind: 'write',
        // Another node may have given the same numbers to another store.
        nodeTag: range.ServerTag,
        parse: () => null,
      },
      { timeoutMs: RETURN_TIMEOUT_MS },
    );
  }

  private async fetchRange(timeoutMs: number | undefined): Promise<void> {
    const previous = this.range;
    this.range = await this.execute(
      {
        method: 'GET',
        path: '/hilo/next',
        query: [
          ['lastBatchSize', previous?.LastSize ?? 0],
          ['tag', this.tag],
          ['lastRangeAt', previous?.LastRangeAt],
          ['identityPartsSeparator', this.separator],
          ['lastMax', previous?.High ?? 0],
        ],
        // It writes, but a repeat only leaves a gap.
        kind: 'read',
        parse({ body }) {
          const range = body as HiLoReply | null;
          expectInReply(typeof range?.Prefix === 'string' && range.Low <= range.High, 'a range');
          return range;
        },
      },
      { timeoutMs },
    );
    this.last = this.range.Low - 1;
  }
}

async function unlessAborted(work: Promise<void>, signal: AbortSignal): Promise<void> {
  let wake = (): void => {};
  const aborted = new Promise<void>((resolve) => signal.addEventListener('abort', (wake = () => resolve())));
  await Promise.race([work, aborted]).finally(() => signal.removeEventListener('abort', wake));
  signal.throwIfAborted();
}
