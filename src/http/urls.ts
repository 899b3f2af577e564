import { InvalidArgumentException } from '../errors/index.js';
import type { Command } from './command.js';
import { checkConnectionOptions, type ConnectionOptions } from './connection-options.js';
import { checkAuthOptions } from './platform.js';

/**
 * Gives the URLs without a closing slash or repeats, having checked them and the options that go with them.
 * @throws InvalidArgumentException
 */
export function normalizeUrls(urls: string | readonly string[], connection: ConnectionOptions): string[] {
  const given: readonly unknown[] = Array.isArray(urls) ? urls : [urls];
  if (given.length === 0) throw new InvalidArgumentException('Give the store the URL of at least one node.');
  const normalized = [...new Set(given.map(normalizeUrl))];
  checkConnectionOptions(connection);

  if (normalized.some(isHttps) && normalized.some((url) => url.startsWith('http:'))) {
    throw new InvalidArgumentException('The URLs mix http and https. Use one of them for all nodes.');
  }
  if (normalized.some(isRelative) && !('location' in globalThis || connection.axios || connection.adapter)) {
    throw new InvalidArgumentException('A relative URL needs a page, or an axios instance with a baseURL.');
  }
  if (connection.authOptions) {
    if (!normalized.every(isHttps)) {
      throw new InvalidArgumentException('authOptions need https URLs. Change the URLs or leave authOptions out.');
    }
    checkAuthOptions(connection.authOptions);
  }
  return normalized;
}

/** A bad URL is named by its place, since its text may hold a password. */
function normalizeUrl(text: unknown, place: number): string {
  const url = typeof text === 'string' && (/^\/(?![/\\])[^?#\s]*$/.test(text) ? text : parseAbsoluteUrl(text));
  if (!url) {
    throw new InvalidArgumentException(
      `URL ${place + 1} of the store must be like 'https://host:8080', 'https://host/prefix' or '/prefix', with no ` +
        'query, fragment or password. Credentials for a proxy go in the headers option.',
    );
  }
  return url.replace(/\/+$/, '');
}

/** Gives null for anything but a plain http or https address. */
export function parseAbsoluteUrl(text: string): string | null {
  try {
    const { href, origin, pathname } = new URL(text);
    return /^https?:/.test(href) && href === origin + pathname ? href.replace(/\/+$/, '') : null;
  } catch {
    return null;
  }
}

export function isHttps(url: string): boolean {
  return url.startsWith('https:');
}

function isRelative(url: string): boolean {
  return !url.startsWith('http');
}

/** A relative URL or a path prefix leads to a proxy, which the addresses in a topology would bypass. */
export function isProxyUrl(url: string): boolean {
  return !/^https?:\/\/[^/]+$/.test(url);
}

/** The path and query that follow a node's URL. */
export function requestTarget(command: Command<unknown>, database: string | null, raftRequestId?: string): string {
  let target = command.path;
  if (command.scope !== 'server') {
    // URL parsers resolve `.` and `..` however they are encoded.
    if (database === null || /^\.{0,2}$/.test(database)) {
      throw new InvalidArgumentException(`${command.path} needs a database. Give the store or session its name.`);
    }
    target = `/databases/${encode('database', database)}${target}`;
  }
  let separator = '?';
  for (const [name, value] of command.query ?? []) {
    if (value === undefined) continue;
    target += `${separator}${name}=${encode(name, value)}`;
    separator = '&';
  }
  return raftRequestId ? `${target}${separator}raft-request-id=${raftRequestId}` : target;
}

function encode(name: string, value: string | number | boolean): string {
  try {
    return encodeURIComponent(value);
  } catch {
    throw new InvalidArgumentException(`The ${name} ${JSON.stringify(value)} has half a surrogate pair. Remove it.`);
  }
}
