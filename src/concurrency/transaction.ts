import type { Clock } from '../clock.js';
import { ConcurrencyException } from '../errors/index.js';
import { checkConnectionOptions } from '../http/connection-options.js';
import { checkFunction, checkOptions } from '../arguments.js';
import { DocumentSession } from '../session/document-session.js';
import type { SessionOptions, TransactionMode } from '../session/session-options.js';
import type { SessionState } from '../session/session-state.js';
import { backOffMs } from './back-off.js';

/** Options of {@link DocumentStore.transaction}. */
export interface TransactionOptions extends Pick<SessionOptions, 'database' | 'signal' | 'timeoutMs'> {
  /** `'ClusterWide'` by default, with atomic guards whatever the conventions say. */
  transactionMode?: TransactionMode;
  /** What a single-node transaction checks: `'Writes'`, unless this or the conventions say `'WritesAndReads'`. */
  optimisticConcurrencyMode?: 'Writes' | 'WritesAndReads';
  /** How often the work may run. 10 by default. */
  maxAttempts?: number;
}

const OPTIONS: readonly (keyof TransactionOptions)[] = [
  'transactionMode',
  'optimisticConcurrencyMode',
  'maxAttempts',
  'database',
  'signal',
  'timeoutMs',
];

export async function runTransaction<T>(
  open: (options: SessionOptions) => SessionState,
  clock: Clock,
  work: (session: DocumentSession) => T | Promise<T>,
  given: TransactionOptions = {},
): Promise<T> {
  checkFunction(work, 'The work');
  checkOptions(given, 'transaction', OPTIONS);
  const { maxAttempts = 10, transactionMode = 'ClusterWide', ...options } = given;
  const { signal } = options;
  checkConnectionOptions({ maxAttempts });
  for (let attempt = 1; ; attempt++) {
    signal?.throwIfAborted();
    const state = open({ ...options, transactionMode, disableAtomicDocumentWritesInClusterWideTransaction: false });
    const { settings } = state;
    if (!settings.clusterWide && settings.optimisticMode === 'None') settings.setModes(transactionMode, 'Writes');

    // The work may save too, and only here can this session's conflict be told from another's.
    const session = new DocumentSession(state);
    const save = session.saveChanges.bind(session);
    let conflict: Error | undefined;
    let doubt: Error | undefined;
    session.saveChanges = () =>
      save().catch((error: Error) => {
        if (state.inDoubt) doubt ??= error;
        else if (error instanceof ConcurrencyException) conflict = error;
        throw error;
      });

    try {
      const result = await work(session);
      // The work caught it, but the changes are still pending, and saving them again could apply them twice.
      if (doubt) throw doubt;
      await session.saveChanges();
      return result;
    } catch (error) {
      if (!conflict || error !== conflict || doubt || state.saveTick > 0 || attempt >= maxAttempts) throw error;
    } finally {
      session.dispose();
    }
    await clock.sleep(backOffMs(clock, attempt), { signal });
  }
}
