import { InvalidOperationException, OutcomeUnknownError, RavenTimeoutException } from '../errors/index.js';
import type { BatchCommand, DeleteCommand, PutCommand } from '../wire/protocol.js';
import { batchCommand } from './batch-command.js';
import { collectChanges } from './change-set.js';
import { checkGuarantees, revealGuards } from './guards.js';
import type { SessionState } from './session-state.js';
import type { Write } from './write.js';

export async function saveChanges(state: SessionState): Promise<void> {
  if (state.saving) {
    throw new InvalidOperationException(
      'saveChanges is already in progress in this session. Await it before saving again, or use separate sessions.',
    );
  }
  let finish = (): void => {};
  state.saving = new Promise((resolve) => (finish = resolve));
  try {
    // A `store` that was not awaited still belongs to this save.
    if (state.storing.size > 0) await Promise.all(state.storing.values());
    await save(state);
  } finally {
    state.saving = null;
    state.savingUnnamed = false;
    finish();
  }
}

async function save(state: SessionState): Promise<void> {
  const { requests } = state;
  requests.checkOpen();
  if (state.unrepeatable) {
    throw new InvalidOperationException(
      'An earlier save of this session was or may have been committed, and saving again could apply it twice. ' +
        'Go on in a new session.',
      { cause: state.unrepeatable },
    );
  }
  const { writes, readCheck, deferred, cancelled } = collectChanges(state);
  const all = [...writes, ...deferred];
  if (all.length > 0 || readCheck) {
    const commands = all.map(({ command }) => command);
    if (readCheck) commands.splice(writes.length, 0, readCheck);
    for (const command of commands) admit(state, command);
    requests.spend();
    await send(state, commands, all);
  }
  for (const tracked of cancelled) state.documents.remove(tracked);
}

/** Refuses a command that the session's mode would not honour, and notes what the batch depends on. */
function admit(state: SessionState, command: BatchCommand): void {
  const { settings, requests } = state;
  if (settings.noTracking) {
    throw new InvalidOperationException('Cannot execute saveChanges when entity tracking is disabled in session.');
  }
  if ('Index' in command && !settings.clusterWide) {
    throw new InvalidOperationException(
      'Performing cluster transaction operation require the TransactionMode to be set to ClusterWide.',
    );
  }
  if ('ChangeVector' in command) settings.checkChangeVector(command.ChangeVector, command.Id ?? '');
  if (command.Type !== 'PUT') return;
  state.savingUnnamed ||= state.isUnnamed(command.Id ?? '');
  // A single-node put compares the guard too, and would fail on a node that has yet to see it.
  if (!settings.clusterWide) requests.requireTransaction(requests.guardIndexIn(command.OriginalChangeVector));
}

async function send(state: SessionState, commands: BatchCommand[], writes: Write[]): Promise<void> {
  const { settings, requests } = state;
  const unsure = writes.filter((write) => write.guardUnknown).map(({ command }) => command);
  if (unsure.length > 0) await revealGuards(requests, unsure as (PutCommand | DeleteCommand)[]);

  const reply = await requests.send(batchCommand(commands, settings)).catch((error: unknown) => {
    noteDoubt(state, commands, error);
    throw error;
  });
  state.saveTick++;
  requests.savedTransaction(reply.TransactionIndex ?? 0);
  reply.Results.forEach((result, place) => writes[place]?.commit(result));
  if (settings.clusterWide) checkGuarantees(reply, settings.guarded);
}

function noteDoubt(state: SessionState, commands: BatchCommand[], error: unknown): void {
  if (!(error instanceof OutcomeUnknownError || error instanceof RavenTimeoutException)) return;
  state.inDoubt = true;
  const committed = error instanceof RavenTimeoutException && error.failImmediately;
  // A second patch, or a second put under a server-made id, adds to the first and does not replace it.
  if (committed || state.savingUnnamed || commands.some(({ Type }) => Type === 'PATCH')) state.unrepeatable = error;
}
