import { Collection, type DocumentStore } from 'ravenkit';
import { runAsScript } from './run-as-script.js';

@Collection('Usernames')
export class Username {
  id?: string;
  constructor(public userId = '') {}
}

/** Whether the name is now this user's. The id is the name, so its atomic guard lets only one creator through. */
export function claimUsername(store: DocumentStore, name: string, userId: string): Promise<boolean> {
  return store.transaction(async (session) => {
    // A name that ended in `/` or `|` would ask the server to make up a new id.
    if (!/^[\w.-]{1,64}$/.test(name)) throw new RangeError('A username has 1 to 64 letters, digits, _, . or -.');
    const id = `usernames/${name}`;
    const claim = await session.load(id, Username);
    if (claim) return claim.userId === userId;
    await session.store(new Username(userId), id);
    return true;
  });
}

runAsScript('username.ts', async (store) => {
  const [ann, bob] = await Promise.all(['users/ann', 'users/bob'].map((id) => claimUsername(store, 'raven', id)));
  console.log(`Both claim 'raven' at once. Ann: ${ann}, Bob: ${bob}`);
});
