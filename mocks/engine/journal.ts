/** Something that a request read or wrote. */
export interface Access {
  /** What was done. */
  action: 'read' | 'write' | 'delete';
  /**
   * What it was done to. `'index'` is the automatic indexes, `'writeOrder'` the order in which a node's documents were
   * written, and `'settings'` a database's existence, configuration and index definitions.
   */
  resource: 'document' | 'compareExchange' | 'identity' | 'index' | 'writeOrder' | 'settings';
  /** The database's name, or empty for all of them. */
  database: string;
  /** The tag of the node whose documents were used. Null for what the whole cluster shares. */
  node: string | null;
  /** The id or key, in lower case. */
  key: string;
  /** True if this covers every key that starts with `key`, present or not. */
  prefix: boolean;
  /** The collection written to, or the only one that a prefix read looked at, in lower case. */
  collection?: string;
  /** The change vector or index that was read or written. Null if there was none. */
  version: string | null;
}

/** An outcome of the `'documented'` rules that RavenDB's source would not give. */
export interface Divergence {
  /** Which of the three differences between the rule sets it was. */
  case: 'unguarded-write' | 'removed-guard' | 'expired-guard';
  /** The database's name. */
  database: string;
  /** The document's id. */
  id: string;
  /** What happened, and what a real server would do. */
  message: string;
}

/** What one step of the engine did. */
export interface Effects {
  accesses: Access[];
  divergences: Divergence[];
}

/** Collects the effects of the step that is running. */
export class Journal {
  /** The number of the request being served, which stamps what it writes. */
  request: number | null = null;
  /** Told of every access, within a step or not, and even if it is rolled back. */
  observer: ((access: Access) => void) | null = null;
  private effects: Effects | null = null;

  during<T>(request: number | null, effects: Effects | null, step: () => T): T {
    const [outerRequest, outerEffects] = [this.request, this.effects];
    this.request = request;
    this.effects = effects;
    try {
      return step();
    } finally {
      this.request = outerRequest;
      this.effects = outerEffects;
    }
  }

  record(access: Access): void {
    this.effects?.accesses.push(access);
    this.observer?.(access);
  }

  /** For state that has no versions. An empty key stands for all keys. */
  touch(action: Access['action'], resource: Access['resource'], database: string, key = ''): void {
    this.record({ action, resource, database, node: null, key, prefix: key === '', version: null });
  }

  diverge(divergence: Divergence): void {
    this.effects?.divergences.push(divergence);
  }

  /** Returns a function that forgets the writes and divergences recorded from here on. The reads did happen. */
  savepoint(): () => void {
    const effects = this.effects;
    const [accesses, divergences] = [effects?.accesses.length, effects?.divergences.length];
    return () => {
      if (!effects) return;
      effects.accesses = effects.accesses.filter((access, i) => i < (accesses ?? 0) || access.action === 'read');
      effects.divergences.length = divergences ?? 0;
    };
  }
}
