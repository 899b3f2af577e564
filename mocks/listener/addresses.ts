import { isIP, isIPv4, isIPv6 } from 'node:net';

const AUTHORITY = /^(?:[\w.-]+|\[[\da-f:.]+\])(?::\d+)?$/i;

/** An address as it is written in a URL. */
export function urlHost(address: string): string {
  return isIPv6(address) ? `[${address}]` : address;
}

/** The canonical name in `name` or `name:port`, or null if the text is anything else. */
export function hostnameOf(authority: string): string | null {
  const url = `http://${authority}`;
  return AUTHORITY.test(authority) && URL.canParse(url) ? new URL(url).hostname : null;
}

export function isAddress(hostname: string): boolean {
  return hostname.startsWith('[') || isIP(hostname) !== 0;
}

export function isLoopback(host: string): boolean {
  const name = hostnameOf(urlHost(host)) ?? '';
  return (
    name === 'localhost' || name.endsWith('.localhost') || name === '[::1]' || (isIPv4(name) && name.startsWith('127.'))
  );
}

/** The name under which this machine reaches a socket that is bound to `host`. */
export function reachableHostname(host: string): string {
  const name = hostnameOf(urlHost(host)) ?? host;
  if (name === '0.0.0.0') return '127.0.0.1';
  return name === '[::]' ? '[::1]' : name;
}
