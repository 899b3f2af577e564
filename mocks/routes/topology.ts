import type { TopologyNode, TopologyReply } from '../../src/wire/protocol.js';
import { json } from './answers.js';
import type { Answer, Routes, ServerContext } from './route.js';

export const SERVER_VERSION = '7.2.0.72';
export const CLUSTER_TOPOLOGY_ETAG = 1;

const BUILD = { BuildVersion: 72, ProductVersion: '7.2', CommitHash: 'ravenkit', FullVersion: '7.2.0' };

export function urlOf({ cluster, request }: ServerContext, tag: string): string {
  return request.nodeUrls[cluster.tags.indexOf(tag)] ?? '';
}

export function databaseMissing(name: string, status: number): Answer {
  const answer = json({ Type: 'Error', Message: `Database '${name}' was not found. Create it first.` }, status);
  // A lone surrogate cannot be percent-encoded.
  answer.headers['database-missing'] = encodeURIComponent(name.replace(/\p{Surrogate}/gu, '\uFFFD'));
  return answer;
}

function raftState({ cluster: { network }, request: { node } }: Omit<ServerContext, 'parameters'>): string {
  if (!network.hasMajority(node)) return 'Candidate';
  return network.leader === node ? 'Leader' : 'Follower';
}

export const topologyRoutes: Routes<ServerContext> = {
  'GET /topology': (context) => {
    const name = context.parameters.requiredText('name');
    const database = context.cluster.find(name);
    if (!database) return databaseMissing(name, 503);
    const nodes = [...database.sites.keys()].map((tag): TopologyNode => ({
      Url: urlOf(context, tag),
      ClusterTag: tag,
      ServerRole: 'Member',
      Database: name,
    }));
    return json({ Promotables: [], Nodes: nodes, Etag: database.topologyIndex } satisfies TopologyReply);
  },

  'GET /cluster/topology': (context) => {
    const { cluster, request } = context;
    const members = Object.fromEntries(cluster.tags.map((tag) => [tag, urlOf(context, tag)]));
    return json({
      Topology: {
        TopologyId: cluster.id,
        AllNodes: members,
        Members: members,
        Promotables: {},
        Watchers: {},
        LastNodeId: cluster.tags.at(-1),
        Etag: CLUSTER_TOPOLOGY_ETAG,
      },
      Etag: CLUSTER_TOPOLOGY_ETAG,
      Leader: cluster.network.hasMajority(request.node) ? cluster.network.leader : null,
      CurrentState: raftState(context),
      NodeTag: request.node,
      CurrentTerm: 1,
      // The official client cannot read the reply without this.
      Status: {},
    });
  },

  'GET /cluster/node-info': ({ cluster, request }) =>
    json({
      NodeTag: request.node,
      TopologyId: cluster.id,
      Certificate: null,
      BuildInfo: BUILD,
      ServerRole: 'Member',
      CurrentState: raftState({ cluster, request }),
      HasFixedPort: true,
    }),

  'GET /build/version': () => json(BUILD),
};
