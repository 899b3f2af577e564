const DAY_MS = 86_400_000;

/** Writes milliseconds as a .NET time span: `[d.]hh:mm:ss[.fff]`. */
export function formatTimeSpan(milliseconds: number): string {
  const rounded = Math.round(milliseconds);
  const days = Math.floor(rounded / DAY_MS);
  const time = new Date(rounded % DAY_MS).toISOString().slice(11, 23).replace('.000', '');
  return days > 0 ? `${days}.${time}` : time;
}

/** Reads a .NET time span as milliseconds, or gives null if the text is not one. */
export function parseTimeSpan(text: string): number | null {
  const parts = /^(?:(\d+)\.)?([01]?\d|2[0-3]):([0-5]?\d)(?::([0-5]?\d(?:\.\d{1,7})?))?$/.exec(text);
  if (!parts) return null;
  const [days = 0, hours = 0, minutes = 0, seconds = 0] = parts.slice(1).map((part) => Number(part ?? 0));
  return days * DAY_MS + (hours * 3600 + minutes * 60 + seconds) * 1000;
}
