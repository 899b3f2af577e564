import { constants } from 'node:buffer';
import { inspect } from 'node:util';
import { checkNoOtherOptions, checkOption } from '../check-option.js';
import { hostnameOf, urlHost } from './addresses.js';

/** Where {@link listen} accepts connections, from whom, and how much it reads. */
export interface ListenOptions {
  /** The first node's port; further nodes take the ports after it. The default, 0, picks a free port for each. */
  port?: number;
  /**
   * The address to bind, `127.0.0.1` by default. The server has no authentication, so with any address but a loopback
   * one, everybody who can reach it can read and change its data.
   */
  host?: string;
  /** Names to accept in the `Host` header besides `host` and `localhost`, such as a container's name. */
  allowedHosts?: readonly string[];
  /** Origins whose pages may call the server, such as `http://localhost:5173`, or `*` for any. None by default. */
  cors?: readonly string[];
  /** The largest request body, before and after decompression. 128 MiB by default. */
  maxBodyBytes?: number;
  /** The deepest nesting of objects and arrays in a request body. 512 by default. */
  maxJsonDepth?: number;
}

/** Checked and complete, with hosts and origins spelled as browsers spell them. */
export type ListenSettings = Required<ListenOptions>;

export const DEFAULTS: ListenSettings = {
  port: 0,
  host: '127.0.0.1',
  allowedHosts: [],
  cors: [],
  maxBodyBytes: 128 * 2 ** 20,
  maxJsonDepth: 512,
};

const HIGHEST_PORT = 65_535;

/** Keeps the option apart from what it needs, so that the command line can name its flag instead. */
export class InvalidListenOption extends TypeError {
  constructor(
    readonly option: keyof ListenOptions,
    readonly expected: string,
    readonly value: unknown,
  ) {
    super(`'${option}' must be ${expected}, but was ${inspect(value)}.`);
  }
}

export function settingsFrom(options: ListenOptions, nodeCount: number): ListenSettings {
  checkOption(typeof options === 'object' && options !== null, 'options', 'an object, such as { port: 8080 }', options);
  const others = Object.entries(options).filter(([name]) => !Object.hasOwn(DEFAULTS, name));
  checkNoOtherOptions(Object.fromEntries(others), 'listen');
  const host = options.host ?? DEFAULTS.host;
  if (bareHostname(host) === null) throw new InvalidListenOption('host', 'an IP address or a host name', host);
  return {
    port: wholeNumber(options, 'port', 0, HIGHEST_PORT - nodeCount + 1),
    host: host.replace(/^\[(.*)\]$/, '$1'),
    allowedHosts: list(options, 'allowedHosts', 'a host name without a scheme or port', bareHostname),
    cors: list(options, 'cors', 'an origin such as http://localhost:5173, or *', origin),
    maxBodyBytes: wholeNumber(options, 'maxBodyBytes', 1, constants.MAX_STRING_LENGTH),
    maxJsonDepth: wholeNumber(options, 'maxJsonDepth', 1, 1_000_000),
  };
}

function wholeNumber(
  options: ListenOptions,
  option: 'port' | 'maxBodyBytes' | 'maxJsonDepth',
  lowest: number,
  highest: number,
): number {
  const value = options[option] ?? DEFAULTS[option];
  if (Number.isInteger(value) && value >= lowest && value <= highest) return value;
  throw new InvalidListenOption(option, `a whole number from ${lowest} to ${highest}`, value);
}

function list(
  options: ListenOptions,
  option: 'allowedHosts' | 'cors',
  expected: string,
  normalize: (item: unknown) => string | null,
): string[] {
  const items: unknown = options[option] ?? DEFAULTS[option];
  if (!Array.isArray(items)) throw new InvalidListenOption(option, 'an array', items);
  return items.map((item: unknown) => {
    const normalized = normalize(item);
    if (normalized === null) throw new InvalidListenOption(option, expected, item);
    return normalized;
  });
}

function bareHostname(value: unknown): string | null {
  return typeof value === 'string' && !/^[^:]*:\d*$|\]:/.test(value) ? hostnameOf(urlHost(value)) : null;
}

function origin(value: unknown): string | null {
  if (value === '*') return value;
  if (typeof value !== 'string' || !/^[a-z][\w+.-]*:\/\/[^/?#@*]+\/?$/i.test(value) || !URL.canParse(value))
    return null;
  // `URL.origin` is "null" for the schemes of extensions and hybrid apps.
  const { protocol, host } = new URL(value);
  return `${protocol}//${host}`;
}
