const TICKS_PER_MS = 10_000;
const ISO_DATE = /^(\d{4})-(\d\d)-(\d\d)T([01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,7})?(?:Z|[+-]\d\d:\d\d)?$/;
const RFC_1123_DATE = /^[A-Z][a-z]{2}, \d\d [A-Z][a-z]{2} \d{4} \d\d:\d\d:\d\d GMT$/;

/** The engine's only source of time. */
export class EngineClock {
  private lastMs = -Infinity;
  private lastText = '';
  private ticks = 0;

  constructor(readonly now: () => number) {}

  /** Forgets the timestamps given so far, and makes the next one later than `latest`, if there is one. */
  restart(latest?: string): void {
    this.lastText = latest?.slice(0, -5) ?? '';
    this.lastMs = latest ? Date.parse(`${this.lastText}Z`) : -Infinity;
    this.ticks = Number(latest?.slice(-5, -1) ?? 0);
  }

  /** Now, with seven fraction digits. Each is later than the last, so that writes have an order while time stands. */
  timestamp(): string {
    const now = Math.floor(this.now());
    if (now > this.lastMs || ++this.ticks === TICKS_PER_MS) {
      this.lastMs = Math.max(now, this.lastMs + 1);
      this.lastText = new Date(this.lastMs).toISOString().slice(0, -1);
      this.ticks = 0;
    }
    return `${this.lastText}${String(this.ticks).padStart(4, '0')}Z`;
  }
}

/** Reads the date forms that RavenDB accepts, or gives null. One without a zone is in this machine's local time. */
export function parseDate(text: unknown): number | null {
  if (typeof text !== 'string') return null;
  const iso = ISO_DATE.exec(text);
  if (!iso && !RFC_1123_DATE.test(text)) return null;
  // Date.parse would roll 30 February into March.
  if (iso && Number(iso[3]) > new Date(Date.UTC(Number(iso[1]), Number(iso[2]), 0)).getUTCDate()) return null;
  const time = Date.parse(text);
  return Number.isNaN(time) ? null : time;
}
