export interface Cost {
  cpuMs: number;
  wallMs: number;
}

export type Work = () => Promise<unknown>;

export interface Plan {
  /** Samples to take of each piece of work, after a third as many to warm up. */
  samples: number;
  /** Calls in one sample. */
  calls: number;
}

export function median(values: readonly number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2;
}

/** CPU time is that of all of this process's threads, the garbage collector's included. */
async function sample(work: Work, calls: number): Promise<Cost> {
  const [cpuBefore, wallBefore] = [process.cpuUsage(), performance.now()];
  for (let call = 0; call < calls; call++) await work();
  const { user, system } = process.cpuUsage(cpuBefore);
  return { cpuMs: (user + system) / 1000 / calls, wallMs: (performance.now() - wallBefore) / calls };
}

/** The median cost of one call of each. They take turns, so that a drift in the machine's speed hits all alike. */
export async function inTurns<Name extends string>(works: Record<Name, Work>, plan: Plan): Promise<Record<Name, Cost>> {
  const entries = Object.entries<Work>(works).map(([name, work]) => ({ name, work, costs: [] as Cost[] }));
  for (let round = -Math.ceil(plan.samples / 3); round < plan.samples; round++) {
    for (const { work, costs } of entries) {
      const cost = await sample(work, plan.calls);
      if (round >= 0) costs.push(cost);
    }
  }
  const medians = entries.map(({ name, costs }) => {
    return [
      name,
      { cpuMs: median(costs.map(({ cpuMs }) => cpuMs)), wallMs: median(costs.map(({ wallMs }) => wallMs)) },
    ];
  });
  return Object.fromEntries(medians) as Record<Name, Cost>;
}

export function heapInUse(): number {
  if (!globalThis.gc) throw new Error('Run this with --expose-gc, as npm run bench does.');
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

/** Three significant digits. */
export function figure(value: number): string {
  return Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 6 });
}

export function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB`;
}

export function printTable(heading: readonly string[], rows: readonly (readonly string[])[]): void {
  const lines = [heading, heading.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`${lines.join('\n')}\n`);
}

/** A benchmark that did not do its work must not report a figure. */
export function verify(what: string, actual: unknown, expected: unknown): void {
  if (actual !== expected) throw new Error(`${what} is ${String(actual)}, not ${String(expected)}.`);
}
