/** Which nodes run, and which can reach each other. Clients can reach every node that runs. */
export class Network {
  private readonly stopped = new Set<string>();
  /** The side of a partition that each node is on. Nodes that are not listed share one. */
  private sides = new Map<string, number>();

  constructor(private readonly tags: readonly string[]) {}

  /** Undefined while no side has a majority. */
  get leader(): string | undefined {
    return this.tags.find((tag) => this.hasMajority(tag));
  }

  isRunning(tag: string): boolean {
    return !this.stopped.has(tag);
  }

  canReach(from: string, to: string): boolean {
    return this.isRunning(from) && this.isRunning(to) && this.sides.get(from) === this.sides.get(to);
  }

  hasMajority(tag: string): boolean {
    return this.tags.filter((other) => this.canReach(tag, other)).length * 2 > this.tags.length;
  }

  setRunning(tag: string, running: boolean): void {
    if (running) this.stopped.delete(tag);
    else this.stopped.add(tag);
  }

  /** No sides at all is a healed network. */
  partition(sides: readonly (readonly string[])[]): void {
    this.sides = new Map(sides.flatMap((side, place) => side.map((tag) => [tag, place])));
  }

  restore(): void {
    this.stopped.clear();
    this.sides.clear();
  }
}
