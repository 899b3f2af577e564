import type { IncomingHttpHeaders } from 'node:http';
import { Refusal } from '../transports/refusal.js';
import { hostnameOf, isAddress, isLoopback, reachableHostname } from './addresses.js';
import type { ListenSettings } from './options.js';

/**
 * Returns the name by which the caller knows this machine. Any page can point a name of its own at 127.0.0.1 and then
 * count as the same origin, so only known names pass.
 */
export function admitHost(header: string | undefined, { host, allowedHosts }: ListenSettings): string {
  const name = hostnameOf(header ?? '');
  if (name === null) throw new Refusal('malformed', 'The Host header is missing or is not a host name and port.');
  if (isLoopback(name) || name === reachableHostname(host) || allowedHosts.includes(name)) return name;
  // Behind a container's or router's address translation, the server cannot know the address that callers use.
  if (isAddress(name) && !isLoopback(host)) return name;
  throw new Refusal(
    'foreign',
    `The Host '${name}' is not allowed. Allow it with --allow-host ${name}, or allowedHosts in listen().`,
  );
}

/** Returns the origin that is owed CORS headers, or null for a program or one of the server's own pages (NET-34). */
export function admitOrigin(
  headers: IncomingHttpHeaders,
  nodeUrls: readonly string[],
  { cors }: ListenSettings,
): string | null {
  const { origin } = headers;
  if (origin === undefined) {
    if (!isEmbeddedByForeignPage(headers)) return null;
    throw new Refusal('foreign', 'A page of another origin may not embed this server. Call it with CORS instead.');
  }
  if (cors.includes(origin) || cors.includes('*')) return origin;
  // A proxy that ends TLS keeps the host and changes the scheme.
  if (nodeUrls.includes(origin.replace(/^https:/, 'http:'))) return null;
  throw new Refusal(
    'foreign',
    `The Origin '${origin}' is not allowed. Allow it with --cors ${origin}, or cors in listen().`,
  );
}

/** An image or a frame carries no Origin, and some of RavenDB's GET routes write. A followed link is let through. */
function isEmbeddedByForeignPage(headers: IncomingHttpHeaders): boolean {
  const site = headers['sec-fetch-site'];
  return (site === 'cross-site' || site === 'same-site') && headers['sec-fetch-dest'] !== 'document';
}
