import type { JsonValue } from '../wire/json.js';
import type { TopologyReply } from '../wire/protocol.js';
import type { Command } from './command.js';
import { parseAbsoluteUrl } from './urls.js';

export interface ClusterNode {
  url: string;
  /** Unknown for a configured URL. */
  tag?: string;
}

export interface Topology {
  etag: number;
  /** In order of preference. */
  nodes: ClusterNode[];
}

interface ClusterTopologyReply {
  Topology: { Members: Record<string, string>; Watchers?: Record<string, string>; Etag?: number };
  Etag?: number;
}

/** Asks for the nodes of a database, or for those of the whole cluster. */
export function topologyCommand(database: string | null): Command<Topology> {
  return {
    method: 'GET',
    scope: 'server',
    kind: 'read',
    ...(database === null
      ? { path: '/cluster/topology', parse: ({ body }) => readClusterTopology(body) }
      : { path: '/topology', query: [['name', database]], parse: ({ body }) => readDatabaseTopology(body) }),
  };
}

/** Asks whether a node is up, for a store that may not ask for a topology. */
export function healthCommand(database: string | null): Command<null> {
  const route = database === null ? ({ path: '/build/version', scope: 'server' } as const) : { path: '/healthcheck' };
  // Not a 'read', which would have to have a body.
  return { method: 'GET', kind: 'write', ...route, parse: () => null };
}

function readDatabaseTopology(body: JsonValue): Topology {
  const reply = body as Partial<TopologyReply> | null;
  if (!Array.isArray(reply?.Nodes)) throw new Error('It is not a topology. Check the URL.');
  // Members come first; a node in rehab may lag, and is the last resort.
  const nodes = [...reply.Nodes].sort((a, b) => Number(a.ServerRole === 'Rehab') - Number(b.ServerRole === 'Rehab'));
  return { etag: Number(reply.Etag ?? -1), nodes: nodes.map(({ ClusterTag, Url }) => toNode(ClusterTag, Url)) };
}

function readClusterTopology(body: JsonValue): Topology {
  const reply = body as Partial<ClusterTopologyReply> | null;
  if (!reply?.Topology?.Members) throw new Error('It is not a topology. Check the URL.');
  const { Members, Watchers, Etag } = reply.Topology;
  const nodes = Object.entries({ ...Members, ...Watchers }).map(([tag, url]) => toNode(tag, url));
  return { etag: Number(reply.Etag ?? Etag ?? -1), nodes };
}

function toNode(tag: string, address: string): ClusterNode {
  const url = parseAbsoluteUrl(address);
  if (!url) throw new Error(`Node ${tag} has no http or https URL. Mend its PublicServerUrl.`);
  return { url, tag };
}
