/** An HTTP request as every transport hands it to the server. */
export interface PlainRequest {
  /** In upper case. */
  method: string;
  /** Absolute. Its origin picks the node. */
  url: string;
  /** With lower-case names. */
  headers: Readonly<Record<string, string | undefined>>;
  /** Decompressed text. */
  body?: string;
  /** Tells the server that the caller has gone away, which ends any wait. */
  signal?: AbortSignal;
  /** The address of each node as this transport serves it, if that is not `server.urls`. Topologies list these. */
  nodeUrls?: readonly string[];
}

/** An HTTP reply as the server hands it back. */
export interface PlainReply {
  /** The HTTP status. */
  status: number;
  /** With lower-case names. */
  headers: Record<string, string>;
  /** JSON text, or empty. */
  body: string;
}

/** What a transport gets in place of a reply when the simulated network fails. */
export interface ConnectionFailure {
  /** `'refused'`: the node is stopped and saw nothing. `'reset'`: the connection broke, before or after the work. */
  failure: 'refused' | 'reset';
}

export type Handle = (request: PlainRequest) => Promise<PlainReply | ConnectionFailure>;
