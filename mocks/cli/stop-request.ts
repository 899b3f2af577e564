const PARENT_CHECK_MS = 200;

/** Resolves when the process is told to stop. */
export function stopRequest(): Promise<void> {
  return new Promise((resolve) => {
    // The handlers stay: under npm, one Ctrl+C can arrive twice, from the terminal and from npm.
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => resolve());
    if (runsInForegroundOfNpm()) whenOrphaned(resolve);
  });
}

/** npm and npx pass a signal on to the shell that they start us in, and some shells die of it without telling us. */
function runsInForegroundOfNpm(): boolean {
  return /^["']?ravenkit\b[^&]*$/.test(process.env.npm_lifecycle_script ?? '');
}

function whenOrphaned(callback: () => void): void {
  const parent = process.ppid;
  setInterval(() => {
    if (process.ppid !== parent) callback();
  }, PARENT_CHECK_MS).unref();
}
