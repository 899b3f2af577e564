import { parseArgs } from 'node:util';
import { FLAG_ENTRIES, type FlagName, type GivenFlags } from './flags.js';

/** A mistake in what was typed, as opposed to a failure in carrying it out. */
export class UsageError extends Error {}

interface CommandLine {
  command: string | null;
  flags: GivenFlags;
}

interface FlagToken {
  name: string;
  rawName: string;
  value: string | undefined;
  inlineValue: boolean | undefined;
}

export function parseCommandLine(args: string[]): CommandLine {
  const options = Object.fromEntries(
    FLAG_ENTRIES.map(([name, { value, short }]) => [
      name,
      { type: value ? 'string' : 'boolean', ...(short && { short }) } as const,
    ]),
  );
  // Node's strict mode explains mistakes over several lines, and lets a repeated flag overwrite the first.
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });
  const flags = new Map<FlagName, string[]>();
  for (const token of tokens) if (token.kind === 'option') addFlag(flags, token);
  const [command = null, extra] = positionals;
  if (extra !== undefined) throw new UsageError(`Unexpected argument ${JSON.stringify(extra)}.`);
  return { command, flags };
}

function addFlag(flags: Map<FlagName, string[]>, token: FlagToken): void {
  const entry = FLAG_ENTRIES.find(([name]) => name === token.name);
  if (!entry) throw new UsageError(`Unknown flag ${JSON.stringify(token.rawName)}.`);
  const [name, flag] = entry;
  const { value } = token;
  if (!flag.value) {
    if (value !== undefined) throw new UsageError(`--${name} takes no value.`);
    flags.set(name, []);
    return;
  }
  if (!value || (!token.inlineValue && value.startsWith('--'))) {
    throw new UsageError(`--${name} needs a value, as in --${name} ${flag.value}.`);
  }
  if (flags.has(name) && !flag.repeatable) throw new UsageError(`--${name} may be given only once.`);
  flags.set(name, [...(flags.get(name) ?? []), value]);
}
