#!/usr/bin/env node
import { createRequire } from 'node:module';
import { parseCommandLine, UsageError } from './command-line.js';
import { HELP } from './help.js';
import { serve } from './serve.js';

const EXIT_FAILED = 1;
const EXIT_BAD_USAGE = 2;

async function main(args: string[]): Promise<void> {
  const { command, flags } = parseCommandLine(args);
  if (flags.has('version')) console.log(packageVersion());
  else if (flags.has('help') || command === 'help' || args.length === 0) console.log(HELP);
  else if (command === 'serve') await serve(flags);
  else
    throw new UsageError(command === null ? 'The command is missing.' : `Unknown command ${JSON.stringify(command)}.`);
}

function packageVersion(): string {
  return (createRequire(import.meta.url)('ravenkit/package.json') as { version: string }).version;
}

main(process.argv.slice(2)).catch((error: unknown) => {
  const badUsage = error instanceof UsageError;
  const message = error instanceof Error ? error.message : String(error);
  console.error(`ravenkit: ${message}${badUsage ? ' See "ravenkit --help".' : ''}`);
  process.exitCode = badUsage ? EXIT_BAD_USAGE : EXIT_FAILED;
});
