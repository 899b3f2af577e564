import { lowerKey } from '../../src/wire/keys.js';
import type { Put } from './commands.js';
import type { Database, Site } from './database.js';
import { liveDocument } from './document.js';
import { ErrorType, ServerError } from './errors.js';
import { idIn } from './live-ranges.js';

/** Call after seeding or restoring, to find the documents whose ids a living store is yet to generate. */
export function findEndangeredIds({ sites, endangeredIds }: Database): void {
  const tables = [...sites.values()].map(({ replica }) => replica.table);
  for (const { environment, replica } of sites.values()) {
    environment.ranges.noteUse(replica, endangeredIds);
    for (const range of environment.ranges.at(replica)) {
      // A range can be far larger than the database, so this goes through the documents.
      for (const document of tables.flatMap((table) => [...table.startingWith(`${range.tag}/`)])) {
        const id = lowerKey(document.id);
        const number = parseInt(id.slice(range.tag.length + 1), 10);
        if (document.writtenBy !== null || number < range.next || number > range.high || id !== idIn(range, number))
          continue;
        endangeredIds.add(id);
        range.holdsTestData = true;
      }
    }
  }
}

/** Refuses to store a new entity over such a document, which a client would do without any check. */
export function protectTestData({ database, replica }: Site, { id, body, expectedVector, originalVector }: Put): void {
  if (database.endangeredIds.size === 0 || expectedVector !== null || originalVector !== null || body.wasLoaded) return;
  if (!database.endangeredIds.has(lowerKey(id))) return;
  const stored = liveDocument(replica.read(id));
  if (!stored) {
    database.endangeredIds.delete(lowerKey(id));
    return;
  }
  throw new ServerError(
    ErrorType.InvalidOperation,
    `Storing a new entity as '${id}' would overwrite a seeded or restored document: a store reserved this HiLo id ` +
      'before the document was there. Dispose of stores before seeding or restoring and make new ones afterwards, ' +
      'or load the document to change it.',
  );
}
