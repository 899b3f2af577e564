import type { Clock } from '../clock.js';
import { InvalidOperationException } from '../errors/index.js';
import type { ClusterNode, Topology } from './topology.js';
import { isHttps } from './urls.js';

const FIRST_PROBE_MS = 1000;
const NEXT_PROBE_MS = 5000;

/** Knows the nodes and which of them have failed. It sends nothing itself. */
export class NodeSelector {
  /** Undefined until a topology has been adopted. */
  etag: number | undefined;
  private nodes: readonly ClusterNode[];
  private readonly seeds: readonly ClusterNode[];
  /** When each failed URL may be probed, with the longest-failed first. */
  private readonly failed = new Map<string, number>();

  constructor(
    urls: readonly string[],
    private readonly clock: Clock,
  ) {
    this.nodes = this.seeds = urls.map((url) => ({ url }));
  }

  /** The nodes in the order to try them. The configured URLs, in which tags are unknown, match any tag. */
  ranked(nodeTag?: string): readonly ClusterNode[] {
    return this.rank(nodeTag ? this.nodes.filter(({ tag }) => (tag ?? nodeTag) === nodeTag) : this.nodes);
  }

  /** Whom to ask for a topology: also the configured URLs, which may outlive every known node. */
  topologySources(): readonly ClusterNode[] {
    return this.rank([...this.nodes, ...this.seeds.filter((seed) => !this.nodes.some(({ url }) => url === seed.url))]);
  }

  /**
   * Takes a topology that is newer than the one held, or any if `force` is set, and tells whether it was another.
   * @throws InvalidOperationException if it would turn https into http.
   */
  adopt({ etag, nodes }: Topology, force = false): boolean {
    if (this.etag !== undefined && etag <= this.etag && !force) return false;
    const usable = this.seeds.some(({ url }) => isHttps(url)) ? nodes.filter(({ url }) => isHttps(url)) : nodes;
    if (usable.length === 0 && nodes.length > 0) {
      throw new InvalidOperationException(
        'The store uses https, but the topology lists only http URLs. Mend the PublicServerUrl of the nodes, or set ' +
          'disableTopologyUpdates if a proxy ends TLS.',
      );
    }
    const changed = etag !== this.etag;
    this.etag = etag;
    // A server that has not yet formed a cluster lists no nodes.
    this.nodes = usable.length > 0 ? usable : this.seeds;
    return changed;
  }

  markUp({ url }: ClusterNode): void {
    this.failed.delete(url);
  }

  markDown({ url }: ClusterNode): void {
    const wait = this.failed.delete(url) ? NEXT_PROBE_MS : FIRST_PROBE_MS;
    this.failed.set(url, this.clock.now() + wait);
  }

  /** A failed node that would be preferred to the one in use and is due a probe. Only one caller gets it. */
  claimProbe(): ClusterNode | undefined {
    if (this.failed.size === 0) return undefined;
    const inUse = this.nodes.findIndex(({ url }) => !this.failed.has(url));
    const due = this.nodes.find(({ url }, place) => place < inUse && (this.failed.get(url) ?? 0) <= this.clock.now());
    if (due) this.markDown(due);
    return due;
  }

  private rank(nodes: readonly ClusterNode[]): readonly ClusterNode[] {
    if (this.failed.size === 0) return nodes;
    const failedUrls = [...this.failed.keys()];
    return [...nodes].sort((a, b) => failedUrls.indexOf(a.url) - failedUrls.indexOf(b.url));
  }
}
