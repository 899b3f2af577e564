import type { Divergence } from '../engine/journal.js';

const KEPT_DIVERGENCES = 1000;

function warn({ message }: Divergence): void {
  console.warn(`[ravenkit] ${message}`);
}

/** Records every divergence, and reports the first of each case. */
export class DivergenceLog {
  private entries: Divergence[] = [];
  private readonly reported = new Set<Divergence['case']>();

  constructor(private readonly report: (divergence: Divergence) => void = warn) {}

  get divergences(): Divergence[] {
    return this.entries.slice();
  }

  add(divergence: Divergence): void {
    if (this.entries.push(divergence) > KEPT_DIVERGENCES) this.entries.shift();
    if (this.reported.has(divergence.case)) return;
    this.reported.add(divergence.case);
    this.report(divergence);
  }

  clear(): void {
    this.entries = [];
    this.reported.clear();
  }
}
