import { Collection, ConcurrencyException, type DocumentSession, type DocumentStore } from 'ravenkit';

export class Member {
  id = '';
  name = '';
  email = '';
  city = '';
}
// The same as writing @Collection('Members'), and needs no compiler setting. A minifier renames the class.
Collection('Members')(Member);

export type Profile = Pick<Member, 'name' | 'city'>;

/** Saves the member and reserves the address, or does neither. */
export function signUp(store: DocumentStore, email: string, profile: Profile): Promise<Member> {
  return store.transaction(async (session) => {
    const reservations = session.advanced.clusterTransaction;
    const key = `emails/${email.toLowerCase()}`;
    // Of two sign-ups at once, the second fails to save, runs again, and stops here.
    if (await reservations.getCompareExchangeValue(key)) throw new Error(`${email} is already signed up.`);
    const member = Object.assign(new Member(), profile, { email });
    await session.store(member);
    reservations.createCompareExchangeValue(key, member.id);
    return member;
  });
}

export function listMembers(store: DocumentStore): Promise<Member[]> {
  return store.openSession().query(Member).waitForNonStaleResults().orderBy('name').all();
}

/** A member as one person saw it. Its session stays open, so that a save is checked against that version. */
export class Draft {
  private constructor(
    private readonly session: DocumentSession,
    readonly member: Member,
  ) {}

  static async open(store: DocumentStore, id: string): Promise<Draft> {
    const session = store.openSession({ transactionMode: 'ClusterWide' });
    const member = await session.load(id, Member);
    if (!member) throw new Error('That member has left the club.');
    return new Draft(session, member);
  }

  /** Gives false, and saves nothing, if somebody else has saved since the draft was opened. */
  async save(profile: Profile): Promise<boolean> {
    Object.assign(this.member, profile);
    try {
      await this.session.saveChanges();
      return true;
    } catch (error) {
      if (error instanceof ConcurrencyException) return false;
      throw error;
    }
  }
}
