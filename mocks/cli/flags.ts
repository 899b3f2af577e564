import { DEFAULTS, type ListenOptions } from '../listener/options.js';

export interface Flag {
  /** The value's name in the help. A flag without one takes no value. */
  value?: string;
  short?: string;
  repeatable?: boolean;
  /** The option of `listen` that checks the value. */
  option?: keyof ListenOptions;
  help: string;
}

/** RavenDB's own, so that an application's settings work unchanged. */
export const DEFAULT_PORT = 8080;

/** Both the parser and the help are made from this table. */
export const FLAGS = {
  port: { value: 'PORT', option: 'port', help: `Port to listen on; 0 picks a free one (default: ${DEFAULT_PORT})` },
  database: { value: 'NAME', repeatable: true, help: 'Create this database at the start' },
  fixtures: {
    value: 'FILE',
    repeatable: true,
    help: 'Seed the first database from JSON or JSON Lines; NAME=FILE for another',
  },
  guards: { help: 'Give the documents of --fixtures atomic guards' },
  state: { value: 'FILE', help: 'Keep the data in this file across restarts' },
  nodes: { value: 'COUNT', help: 'Simulate a cluster, with a port for each node (default: 1)' },
  rules: { value: 'RULES', help: '"documented" (default) or "server", where RavenDB\'s docs and source differ' },
  host: { value: 'ADDRESS', option: 'host', help: `Address to bind (default: ${DEFAULTS.host})` },
  'allow-host': {
    value: 'NAME',
    repeatable: true,
    option: 'allowedHosts',
    help: 'Accept this name in the Host header',
  },
  cors: { value: 'ORIGIN', repeatable: true, option: 'cors', help: 'Let pages of this origin call the server' },
  'max-body-size': {
    value: 'SIZE',
    option: 'maxBodyBytes',
    help: `Largest request body, in bytes, kb or mb (default: ${DEFAULTS.maxBodyBytes / 2 ** 20}mb)`,
  },
  'max-json-depth': {
    value: 'LEVELS',
    option: 'maxJsonDepth',
    help: `Deepest nesting in a request body (default: ${DEFAULTS.maxJsonDepth})`,
  },
  help: { short: 'h', help: 'Show this help' },
  version: { short: 'v', help: 'Show the version' },
} satisfies Record<string, Flag>;

export type FlagName = keyof typeof FLAGS;

export const FLAG_ENTRIES = Object.entries(FLAGS) as [FlagName, Flag][];

/** The values given for each flag that is present, in order. */
export type GivenFlags = ReadonlyMap<FlagName, string[]>;
