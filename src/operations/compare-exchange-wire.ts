import { InvalidArgumentException } from '../errors/index.js';
import type { Command } from '../http/command.js';
import type { Mapper } from '../mapping/mapper.js';
import { isJsonObject, type JsonObject, type JsonValue } from '../wire/json.js';
import { utf8Length } from '../wire/keys.js';
import type { CompareExchangeEntry } from '../wire/protocol.js';
import { checkCount, checkText } from '../arguments.js';
import type { Metadata } from './metadata.js';
import { expectInReply, resultsOf } from './replies.js';

/** Keys travel only in the URL. Fully percent-encoded, this many bytes stay under the 8 KB that proxies allow. */
const KEY_BYTES_PER_REQUEST = 2500;

export type StoredEntry = CompareExchangeEntry & { Value: JsonObject };

function getCommand(query: Command<unknown>['query']): Command<StoredEntry[]> {
  return {
    method: 'GET',
    path: '/cmpxchg',
    query,
    kind: 'read',
    parse: (reply) =>
      resultsOf<CompareExchangeEntry>(reply).filter((entry): entry is StoredEntry => {
        expectInReply(typeof entry.Key === 'string' && typeof entry.Index === 'number', 'Key or Index');
        return isJsonObject(entry.Value);
      }),
  };
}

/** As many commands as the keys need. Absent keys are left out of the results. */
export function getByKeysCommands(keys: Iterable<string>): Command<StoredEntry[]>[] {
  const queries: ['key', string][][] = [];
  let room = 0;
  for (const key of keys) {
    checkText(key, 'The key argument');
    const bytes = utf8Length(key) + 2;
    if (bytes > room) {
      queries.push([]);
      room = KEY_BYTES_PER_REQUEST;
    }
    room -= bytes;
    queries.at(-1)?.push(['key', key]);
  }
  return queries.map(getCommand);
}

export function getByPrefixCommand(prefix: string, start = 0, pageSize?: number): Command<StoredEntry[]> {
  if (typeof prefix !== 'string') {
    throw new InvalidArgumentException('Please specify at least keys or startWith parameter.');
  }
  checkCount(start, 'start');
  checkCount(pageSize ?? 0, 'pageSize');
  return getCommand([
    ['startsWith', prefix || undefined],
    ['start', start || undefined],
    ['pageSize', pageSize],
  ]);
}

/** `Mapper.captureMetadata`, refusing an expiry that could never work. */
export function captureItemMetadata(
  mapper: Mapper,
  metadata: Metadata,
  key: string,
  previous: JsonObject | null,
): JsonObject {
  const captured = mapper.captureMetadata(metadata, key, previous);
  if (captured !== previous && '@expires' in captured && typeof captured['@expires'] !== 'string') {
    throw new InvalidArgumentException(
      `The @expires metadata for compare exchange '${key}' is not valid. Use a Date or string, or delete the key.`,
    );
  }
  return captured;
}

export function wrapItem(payload: JsonValue, metadata: JsonObject): JsonObject {
  return Object.keys(metadata).length > 0 ? { Object: payload, '@metadata': metadata } : { Object: payload };
}
