import type { AxiosRequestHeaders } from 'axios';
import { InvalidArgumentException } from '../errors/index.js';
import type * as Platform from './platform.js';

// All that axios would do here is call fetch, for 20 kB of bundle. A page that has it can pass an instance or adapter.

export const defaultAdapter: typeof Platform.defaultAdapter = async (config) => {
  const response = await fetch(config.url ?? '', {
    method: config.method?.toUpperCase(),
    headers: config.headers as Record<string, string>,
    body: config.data as string | undefined,
    signal: config.signal as AbortSignal | undefined,
    redirect: 'manual',
    cache: 'no-store',
  });
  const { status, statusText } = response;
  return { status, statusText, headers: Object.fromEntries(response.headers), data: await response.text(), config };
};

export const sendsPieces: typeof Platform.sendsPieces = () => false;

/** axios and its adapters take a plain object as well. */
export const toAxiosHeaders: typeof Platform.toAxiosHeaders = (headers) => headers as unknown as AxiosRequestHeaders;

export const createAgents: typeof Platform.createAgents = () => undefined;

export const checkAuthOptions: typeof Platform.checkAuthOptions = () => {
  throw new InvalidArgumentException('authOptions need Node. In a browser, let a proxy hold the certificate.');
};
