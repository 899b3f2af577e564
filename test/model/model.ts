/**
 * What a database must do with sessions, in terms of abstract stamps. It knows nothing of vectors, JSON or HTTP, and
 * shares no code with the server or the client. A stamp names one committed write; 0 means "none".
 */

export type Mode = 'guarded' | 'guards off' | 'last write wins' | 'optimistic';

export interface Version {
  count: number;
  stamp: number;
}

interface DocumentVersion extends Version {
  /** The stamp of the guard that this version carries. */
  guard: number;
}

/** What a session saw of a document or an item, and what it means to write. */
export interface View extends DocumentVersion {
  pending?: 'put' | 'delete';
}

export interface ModelSession {
  mode: Mode;
  documents: Map<string, View>;
  items: Map<string, View>;
}

const ABSENT = { count: 0, stamp: 0, guard: 0 };

export const isClusterWide = (mode: Mode) => mode === 'guarded' || mode === 'guards off';

export class Model {
  readonly documents = new Map<string, DocumentVersion>();
  readonly guards = new Map<string, number>();
  readonly items = new Map<string, Version>();
  private lastStamp = 0;

  constructor(private readonly rules: 'documented' | 'server') {}

  loadDocument(session: ModelSession, id: string): View {
    if (!session.documents.has(id)) {
      const view = { ...(this.documents.get(id) ?? ABSENT) };
      if (isClusterWide(session.mode)) view.guard ||= this.guardOf(id);
      session.documents.set(id, view);
    }
    return session.documents.get(id);
  }

  loadItem(session: ModelSession, key: string): View {
    if (!session.items.has(key)) session.items.set(key, { ...ABSENT, ...this.items.get(key) });
    return session.items.get(key);
  }

  /** Applies all of the session's writes and returns true, or applies none. */
  save({ mode, documents, items }: ModelSession): boolean {
    const documentWrites = [...documents].filter(([, view]) => view.pending);
    const itemWrites = [...items].filter(([, view]) => view.pending);
    if (!documentWrites.every(([id, view]) => this.mayWrite(mode, id, view))) return false;
    if (!itemWrites.every(([key, view]) => view.stamp === (this.items.get(key)?.stamp ?? 0))) return false;

    const stamp = ++this.lastStamp;
    for (const [id, view] of documentWrites) {
      if (view.pending === 'put') {
        const kept = isClusterWide(mode) ? 0 : (this.documents.get(id)?.guard ?? 0);
        this.documents.set(id, { count: view.count, stamp, guard: mode === 'guarded' ? stamp : kept });
        if (mode === 'guarded') this.guards.set(id, stamp);
      } else {
        this.documents.delete(id);
        if (mode === 'guarded') this.guards.delete(id);
      }
      documents.set(id, { ...(this.documents.get(id) ?? ABSENT) });
    }
    for (const [key, view] of itemWrites) {
      if (view.pending === 'put') this.items.set(key, { count: view.count, stamp });
      else this.items.delete(key);
      items.set(key, { ...ABSENT, ...this.items.get(key) });
    }
    return true;
  }

  /** A put with index 0, outside any session. */
  createItem(key: string, count: number): boolean {
    if (this.items.has(key)) return false;
    this.items.set(key, { count, stamp: ++this.lastStamp });
    return true;
  }

  private mayWrite(mode: Mode, id: string, view: View): boolean {
    const isCurrent = view.stamp === (this.documents.get(id)?.stamp ?? 0);
    const guardHolds = view.guard === this.guardOf(id);
    if (mode === 'guards off') return true;
    if (mode === 'guarded') {
      const sawNothing = view.stamp === 0 && view.guard === 0;
      return guardHolds && (this.rules === 'server' || sawNothing || isCurrent);
    }
    const isGuardChecked = view.pending === 'put' && view.guard !== 0;
    return (guardHolds || !isGuardChecked) && (mode === 'last write wins' || isCurrent);
  }

  private guardOf(id: string): number {
    return this.guards.get(id) ?? 0;
  }
}
