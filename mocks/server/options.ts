import { checkNoOtherOptions, checkOption } from '../check-option.js';
import type { RuleSet } from '../engine/database.js';
import type { Divergence } from '../engine/journal.js';

/** Away from 8080, so that a test which forgets its handlers cannot reach a developer's real server. */
const FIRST_PORT = 28_080;
const MOST_NODES = 9;

/** Options of {@link createRavenServer}. */
export interface RavenServerOptions {
  /** Databases to create at once, on every node. */
  databases?: readonly string[];
  /** How many nodes to simulate, from 1 (the default) to 9. Their tags are `A`, `B` and so on. */
  nodes?: number;
  /** `'documented'` (the default) follows RavenDB's documentation, and `'server'` its source, where the two differ. */
  rules?: RuleSet;
  /** Decides database ids, generated document ids and back-off jitter. The default is 1. */
  seed?: number;
  /** `'manual'` (the default) moves only when advanced or waited on. `'real'` follows the system's time. */
  clock?: 'manual' | 'real';
  /** One address for each node, for `fetch` and MSW. The default is `http://127.0.0.1:28080` and the ports after it. */
  urls?: readonly string[];
  /** Replaces the warning given for the first divergence of each case. If it throws, that request fails. */
  onDivergence?: (divergence: Divergence) => void;
}

export type Settings = Required<Omit<RavenServerOptions, 'onDivergence'>> & Pick<RavenServerOptions, 'onDivergence'>;

export function resolveOptions(options: RavenServerOptions): Settings {
  const { databases = [], rules = 'documented', seed = 1, clock = 'manual', onDivergence, ...rest } = options;
  const { nodes = options.urls?.length ?? 1, urls: givenUrls, ...others } = rest;
  checkNoOtherOptions(others, 'createRavenServer');
  checkOption(Array.isArray(databases), 'databases', 'an array of names', databases);
  checkOption(Number.isInteger(nodes) && nodes >= 1 && nodes <= MOST_NODES, 'nodes', `from 1 to ${MOST_NODES}`, nodes);
  checkOption(rules === 'documented' || rules === 'server', 'rules', "'documented' or 'server'", rules);
  checkOption(Number.isInteger(seed), 'seed', 'an integer', seed);
  checkOption(clock === 'manual' || clock === 'real', 'clock', "'manual' or 'real'", clock);
  checkOption(['function', 'undefined'].includes(typeof onDivergence), 'onDivergence', 'a function', onDivergence);

  const urls =
    givenUrls?.map(normalizeUrl) ?? Array.from({ length: nodes }, (_, i) => `http://127.0.0.1:${FIRST_PORT + i}`);
  checkOption(urls.length === nodes && new Set(urls).size === nodes, 'urls', 'one distinct URL for each node', urls);
  return { databases, nodes, rules, seed, clock, urls, onDivergence };
}

/** Spells an address as clients will: with a lower-case host, and without a default port or a final slash. */
function normalizeUrl(url: string): string {
  checkOption(/^https?:\/\/[^/?#\s]+[^?#\s]*$/i.test(url), 'urls', 'absolute http or https URLs without a query', url);
  return new URL(url).href.replace(/\/+$/, '');
}
