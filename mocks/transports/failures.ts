import type { ConnectionFailure } from '../plain-http.js';

/** The error that Node's sockets give for the same failure. */
export function connectionError({ failure }: ConnectionFailure, url: string): Error {
  const [code, cause] =
    failure === 'refused'
      ? ['ECONNREFUSED', 'no running node of the reference server has this address; see server.urls']
      : ['ECONNRESET', 'the connection to the reference server was cut'];
  return Object.assign(new Error(`${code} ${url}: ${cause}`), { code });
}
