const BULK_INSERT = /^[^?]*\/databases\/[^/?]+\/bulk_insert(?:\?|$)/i;

/** The official client keeps a bulk insert's body open until it has a reply, so the refusal must not wait for it. */
export function isBulkInsert(url: string): boolean {
  return BULK_INSERT.test(url);
}
