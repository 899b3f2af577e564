import { CompareExchangeTable } from './compare-exchange.js';
import type { DocumentBody, Stamp } from './document.js';
import { Indexing } from './indexing.js';
import type { Journal } from './journal.js';
import type { LiveRanges } from './live-ranges.js';
import type { Random } from './random.js';
import { Replica } from './replica.js';
import type { SweepSchedule } from './sweeps.js';
import type { EngineClock } from './time.js';

/** Whose word the server takes where RavenDB's documentation promises more than its source does. */
export type RuleSet = 'documented' | 'server';

/** What every part of the engine shares. */
export interface Environment {
  readonly clock: EngineClock;
  readonly random: Random;
  readonly journal: Journal;
  readonly ranges: LiveRanges;
  readonly rules: RuleSet;
}

/** The ids that a database's change vectors are made of. */
export interface DatabaseIds {
  /** In `RAFT` entries. */
  group: string;
  /** In `TRXN` entries. */
  transactions: string;
  /** In each member's own entries, by node tag. */
  nodes: Record<string, string>;
}

/** A document command of a committed cluster transaction. It has no body if it deletes. */
export interface ClusterWrite extends Omit<Stamp, 'etag' | 'flags'> {
  readonly body: DocumentBody | null;
}

/** A database as one node sees it. */
export interface Site {
  readonly environment: Environment;
  readonly database: Database;
  readonly replica: Replica;
  readonly indexing: Indexing;
  /** The cluster's items, as far as this node knows them. */
  items: CompareExchangeTable;
  /** Set while the node is cut off from the majority: how far it got, and what it has missed. */
  lag: { raftIndex: number; writes: ClusterWrite[] } | null;
}

/** What the cluster agrees on for one database, and each member's documents. */
export class Database {
  readonly items: CompareExchangeTable;
  /** By node tag, in topology order. */
  readonly sites = new Map<string, Site>();
  /** The last value of each `prefix|` counter, by lower-cased prefix. */
  readonly identities = new Map<string, number>();
  /** Counts the document commands of committed cluster transactions. */
  transactionCount = 0;
  /** The configuration keys of the database record. */
  settings: Record<string, string> = {};
  /** The Raft index of the last change to the database record. */
  recordIndex: number;
  /** Null while expiration is off. */
  documentSweep: SweepSchedule | null = null;
  lastOperationId = 0;
  /** The final state of recent long-running operations, as JSON, by id. */
  readonly operations = new Map<number, string>();
  /** Index definitions as JSON, by lower-cased name. They are listed and never run. */
  readonly indexes = new Map<string, string>();
  /** The lower-cased ids of seeded or restored documents that a living store is yet to generate. */
  readonly endangeredIds = new Set<string>();
  /** By lower-cased tag, the end of the HiLo ranges that stores took before this database was restored. */
  readonly hiLoFloors = new Map<string, number>();

  constructor(
    readonly name: string,
    readonly ids: DatabaseIds,
    readonly topologyIndex: number,
    environment: Environment,
  ) {
    this.recordIndex = topologyIndex;
    this.items = new CompareExchangeTable(name, environment.journal);
    for (const [tag, id] of Object.entries(ids.nodes)) {
      const replica = new Replica(name, tag, id, environment.journal);
      this.sites.set(tag, {
        environment,
        database: this,
        replica,
        indexing: new Indexing(replica),
        items: this.items,
        lag: null,
      });
    }
  }

  /** The member that clients prefer. */
  get firstSite(): Site {
    return this.sites.values().next().value as Site;
  }
}
