import { basename } from 'node:path';
import type { DocumentStore } from 'ravenkit';
import { createRavenServer } from 'ravenkit/mocks';

/** Runs `show` on a fresh reference server if `file` is the script that was started, and does nothing on an import. */
export function runAsScript(file: string, show: (store: DocumentStore) => Promise<void>): void {
  if (basename(process.argv[1] ?? '') === file) void show(createRavenServer({ rules: 'server' }).createStore('shop'));
}

/** One line for how a call ended. */
export function outcomeOf(call: Promise<unknown>): Promise<string> {
  return call.then(
    () => 'done',
    (error: Error) => `refused: ${error.message}`,
  );
}
