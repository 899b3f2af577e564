export function checkOption(valid: boolean, name: string, expected: string, value: unknown): void {
  if (valid) return;
  const shown = typeof value === 'string' || Array.isArray(value) ? JSON.stringify(value) : String(value);
  throw new TypeError(`'${name}' must be ${expected}, but was ${shown}.`);
}

/** Refuses misspelt options, which would otherwise be ignored. */
export function checkNoOtherOptions(others: object, owner: string): void {
  const [name] = Object.keys(others);
  if (name !== undefined) throw new TypeError(`${owner} has no option '${name}'. Check its spelling.`);
}
