import type { Site } from '../engine/database.js';
import type { ReferenceServer } from '../server/reference-server.js';
import type { LoggedRequest } from '../server/request-log.js';
import { Refusal } from '../transports/refusal.js';
import { describeDocument, documentGroups, listDocuments } from './documents.js';
import { describeItem, itemGroups, listItems } from './items.js';
import type { ListQuery } from './listing.js';
import type { Moment } from './marks.js';
import type { Overview, Routes } from './replies.js';
import { describeRequest, listRequests, requestGroups } from './requests.js';

export interface Question extends ListQuery {
  server: ReferenceServer;
  /** Tells this server from an earlier one on the same port. */
  instance: string;
  moment: Moment;
  /** The node that was asked, which is also the one shown by default. */
  servingNode: string;
  database: string;
  node: string;
  key: string;
}

export const DATA_ROUTES: { [Name in keyof Routes]: (question: Question) => Routes[Name] } = {
  overview,
  'documents/groups': (question) => documentGroups(siteOf(question)),
  'documents/list': (question) => listDocuments(siteOf(question), question, question.moment),
  'documents/detail': (question) => describeDocument(siteOf(question), question.key, question.moment),
  'items/groups': (question) => itemGroups(siteOf(question), question.moment),
  'items/list': (question) => listItems(siteOf(question), question, question.moment),
  'items/detail': (question) => describeItem(siteOf(question), question.key, question.moment),
  'requests/groups': (question) => requestGroups(requestsOf(question)),
  'requests/list': (question) => listRequests(requestsOf(question), question),
  'requests/detail': ({ server, key }) => describeRequest(server.requests, key),
};

/** Reads counters and never documents, so that its cost does not grow with the data. */
function overview(question: Question): Overview {
  const { server, instance, moment } = question;
  const { network, raft } = server.cluster;
  const sites = membersOf(question);
  const site = findSite(question);
  const requests = requestsOf(question);
  const progress = sites.map(({ replica, lag }) => `${replica.id}:${replica.etag}:${lag?.raftIndex}`);
  const databases = server.databases;
  return {
    now: moment.now,
    revisions: {
      data: [instance, raft.restarts, raft.index, ...progress].join(),
      log: [instance, server.dispatcher.log.revision, ...databases].join(),
    },
    databases,
    database: sites[0]?.database.name ?? null,
    nodes: sites.map(({ replica: { tag }, lag }) => ({
      tag,
      state: !network.isRunning(tag) ? 'stopped' : lag ? 'cut off' : 'running',
    })),
    node: site?.replica.tag ?? null,
    counts: {
      documents: site?.replica.table.counts.document ?? 0,
      items: site?.items.size ?? 0,
      requests: requests.length,
      conflicts: requests.filter(({ status }) => status === 409).length,
    },
  };
}

function membersOf({ server, database }: Question): Site[] {
  return [...(server.cluster.find(database || (server.databases[0] ?? ''))?.sites.values() ?? [])];
}

function findSite(question: Question): Site | undefined {
  const sites = membersOf(question);
  const site = sites.find(({ replica }) => replica.tag === (question.node || question.servingNode));
  return site ?? (question.node ? undefined : sites[0]);
}

function siteOf(question: Question): Site {
  const site = findSite(question);
  if (site) return site;
  throw new Refusal('notFound', `Database '${question.database}' is not on that node, or does not exist.`);
}

/** Leaves out only what belongs to another database, so that a request with a misspelt name can be found. */
function requestsOf(question: Question): LoggedRequest[] {
  const { cluster, requests } = question.server;
  const chosen = membersOf(question)[0]?.database;
  return requests.filter(({ database }) => (cluster.find(database ?? '') ?? chosen) === chosen);
}
