import type { Command } from '../http/command.js';
import type { Mapper } from '../mapping/mapper.js';
import { lowerKey } from '../wire/keys.js';
import { CompareExchangeMap } from './compare-exchange-map.js';
import type { DocumentConventions } from './conventions.js';
import { IdentityMap } from './identity-map.js';
import type { SessionOptions } from './session-options.js';
import { SessionRequests, type SessionDatabase } from './session-requests.js';
import { SessionSettings } from './session-settings.js';
import type { DeferredCommand } from './write.js';

/** Everything that one session holds. Loading, storing and saving are functions over it. */
export class SessionState {
  readonly settings: SessionSettings;
  readonly requests: SessionRequests;
  readonly documents: IdentityMap;
  readonly items: CompareExchangeMap;
  readonly deferred = new Set<DeferredCommand>();
  /** The last deferred command of each lower-cased id. */
  readonly deferredById = new Map<string, DeferredCommand>();
  /** The `store` calls that still wait for an id. */
  readonly storing = new Map<object, Promise<void>>();
  /** Resolves when the save in flight has ended, well or badly. */
  saving: Promise<void> | null = null;
  /** The save in flight creates ids that the session does not know yet. */
  savingUnnamed = false;
  /** A save failed and may still have been applied, so an entity that looks new may be stored. */
  inDoubt = false;
  /** The failure of a save whose changes are still pending, although sending them again could apply them twice. */
  unrepeatable?: Error;
  /** Rises with each committed save, so that a read can tell whether it is older. */
  saveTick = 0;

  constructor(
    database: SessionDatabase,
    readonly conventions: DocumentConventions,
    readonly mapper: Mapper,
    options: SessionOptions,
  ) {
    const { signal, timeoutMs } = options;
    this.settings = new SessionSettings(options, conventions);
    this.requests = new SessionRequests(database, { signal, timeoutMs }, conventions.maxNumberOfRequestsPerSession);
    this.documents = new IdentityMap(mapper);
    this.items = new CompareExchangeMap(mapper);
  }

  /** Where a read puts its documents. Without tracking, the map lasts only as long as the read. */
  documentsForRead(): IdentityMap {
    return this.settings.noTracking ? new IdentityMap(this.mapper) : this.documents;
  }

  /** Sends a read whose documents will be tracked, and gives the save tick at which it began. */
  async read<T>(command: Command<T>): Promise<[result: T, readAt: number]> {
    this.requests.spend();
    const readAt = this.saveTick;
    const result = await this.requests.send(command);
    // The reply may hold a document of ours under an id that only the save's own reply can match to its entity.
    if (this.savingUnnamed) await this.saving;
    return [result, readAt];
  }

  defer(command: DeferredCommand): void {
    this.deferred.add(command);
    this.deferredById.set(lowerKey(command.id), command);
  }

  undefer(command: DeferredCommand): void {
    const key = lowerKey(command.id);
    this.deferred.delete(command);
    if (this.deferredById.get(key) === command) this.deferredById.delete(key);
  }

  /** Whether the server makes or completes this id at the save. */
  isUnnamed(id: string): boolean {
    return !id || id.endsWith('|') || id.endsWith(this.conventions.identityPartsSeparator);
  }

  clear(): void {
    for (const part of [this.documents, this.items, this.deferred, this.deferredById, this.storing]) part.clear();
    this.unrepeatable = undefined;
  }
}
