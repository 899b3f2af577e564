import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { InvalidOperationException } from '../../src/index.js';
import { parseJson } from '../../src/wire/parse-json.js';
import { seedError, type SeedEntry } from '../data/seed-entries.js';
import { readSeedData } from '../data/seed-shapes.js';
import type { SeedOptions } from '../data/seed.js';
import { checkOption } from '../check-option.js';
import type { RavenServer } from '../server/raven-server.js';
import type { ReferenceServer } from '../server/reference-server.js';
import { decodeText, positionAfter, TextError } from './decode-text.js';
import { splitJson } from './split-json.js';
import { problemOf } from './system-errors.js';

/**
 * Seeds a server from JSON or JSON Lines files in UTF-8 or UTF-16, in the shapes that `server.seed` takes. Numbers keep
 * their digits. If any file is bad, nothing is loaded from any.
 *
 * @param files Paths or `file:` URLs.
 * @throws TypeError if a file's content or an option is bad, or an id or key is taken. It names the file and place.
 * @throws InvalidOperationException if a file cannot be read, or no node of the database is with a majority.
 * @example
 * ```ts
 * import { createRavenServer } from 'ravenkit/mocks';
 * import { loadFixtures } from 'ravenkit/mocks/node';
 *
 * const server = createRavenServer({ databases: ['shop'] });
 * loadFixtures(server, ['fixtures/users.json', 'fixtures/orders.jsonl'], { guards: true });
 * ```
 */
export function loadFixtures(
  server: RavenServer,
  files: string | URL | readonly (string | URL)[],
  options?: SeedOptions,
): void {
  const seedable = server as Partial<ReferenceServer> | undefined;
  checkOption(typeof seedable?.seedEntries === 'function', 'server', 'a server from createRavenServer()', server);
  const entries = [files].flat().flatMap((file) => readFixture(pathOf(file)));
  (server as ReferenceServer).seedEntries(entries, options);
}

function pathOf(file: string | URL): string {
  if (typeof file === 'string') return file;
  checkOption(file?.protocol === 'file:', 'files', 'paths or file: URLs', file);
  return fileURLToPath(file.href);
}

function readFixture(path: string): SeedEntry[] {
  try {
    const values = splitJson(decodeText(readBytes(path)));
    if (values.length === 0) throw new TextError('it is empty. For no documents, write []');
    return values.flatMap(({ json, line }) =>
      readSeedData(parseJson(json), values.length > 1 ? `${path}, line ${line}` : path),
    );
  } catch (error) {
    if (!(error instanceof TextError)) throw error;
    throw seedError(error.before === undefined ? path : `${path}, ${positionAfter(error.before)}`, error.message);
  }
}

function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (cause) {
    throw new InvalidOperationException(`Cannot read ${path}: ${problemOf(cause)}. Nothing was loaded.`, { cause });
  }
}
