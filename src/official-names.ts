import type { AuthOptions } from './http/connection-options.js';
import type { DocumentQuery } from './session/queries/document-query.js';
import type { DocumentSession } from './session/document-session.js';
import type { DocumentStore } from './store/document-store.js';

/** The official client's name for {@link DocumentStore}. */
export type IDocumentStore = DocumentStore;

/** The official client's name for {@link DocumentSession}. */
export type IDocumentSession = DocumentSession;

/** The official client's name for {@link DocumentQuery}. */
export type IDocumentQuery<T> = DocumentQuery<T>;

/** The official client's name for {@link AuthOptions}. */
export type IAuthOptions = AuthOptions;
