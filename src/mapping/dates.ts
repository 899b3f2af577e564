const ISO_DATE = /^((?:\d{4}|[+-]\d{6})-\d\d-\d\d)(?:(T\d\d:\d\d(?::\d\d)?)(\.\d{1,3})?\d*(Z|[+-]\d\d:\d\d)?)?$/;

/** A quick first look, which spares most strings the search for a hint. */
export function mayBeIsoDate(value: unknown): boolean {
  return typeof value === 'string' && value.length > 9 && value[7] === '-';
}

/** The time that ISO 8601 text names, or NaN. A time with no zone is local unless `utc`; a bare day is midnight UTC. */
export function parseIsoDate(text: string, utc: boolean): number {
  const parts = ISO_DATE.exec(text);
  if (!parts) return NaN;
  const [, day = '', time, fraction = '.', zone = utc ? 'Z' : ''] = parts;
  // Engines agree only on three fraction digits.
  return Date.parse(time ? day + time + (time.length > 6 ? fraction.padEnd(4, '0') : '') + zone : day);
}

/** UTC with seven fraction digits, as RavenDB writes its own timestamps. */
export function formatDate(date: Date): string {
  if (Number.isNaN(date.getTime())) throw new Error('the Date is invalid. Set a valid one, or null.');
  return `${date.toISOString().slice(0, -1)}0000Z`;
}
