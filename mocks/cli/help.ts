import { FLAG_ENTRIES } from './flags.js';

const FLAG_COLUMN_WIDTH = 25;

const flagLines = FLAG_ENTRIES.map(([name, { short, value, repeatable, help }]) => {
  const spelling = `${short ? `-${short}, ` : ''}--${name} ${value ?? ''}`;
  return `  ${spelling.padEnd(FLAG_COLUMN_WIDTH)}${help}${repeatable ? ' (repeatable)' : ''}`;
});

export const HELP = `Usage: ravenkit serve [flags]

Runs an in-memory server that speaks RavenDB's HTTP protocol, for development and tests, until Ctrl+C.
Open its address in a browser to inspect documents, guards and requests.

Flags:
${flagLines.join('\n')}

Example:
  ravenkit serve --database shop --cors http://localhost:5173`;
