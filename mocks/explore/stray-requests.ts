import type { ReferenceServer } from '../server/reference-server.js';
import { isDiscovery, type ArrivingRequest } from '../server/request-traps.js';

/** The official client sends this from `dispose`, which nobody can await. */
const HILO_RETURN = '/hilo/return';

/** Notices requests that no schedule orders. A search that let them by would pass without having tried anything. */
export class StrayRequests {
  private problem: string | undefined;

  /** Watches the ways into the server that belong to no actor, until the function that it returns is called. */
  watch({ dispatcher: { traps } }: ReferenceServer): () => void {
    if (!traps.isEmpty) {
      throw new TypeError(
        "A holdRequest or failRequest of setup is still waiting, but explore decides each request's fate itself. " +
          "Use its 'faults' option.",
      );
    }
    const trap = traps.hold((request) => {
      if (isDiscovery(request) || request.path === HILO_RETURN) return false;
      this.problem ??=
        `${request.method} ${request.path} was sent through setup's store or server while the actors ran, so explore ` +
        'cannot order it. Give each actor the store or fetch of its own context, and await all that setup starts.';
      return false;
    });
    trap.release();
    return () => traps.clear();
  }

  noteLate(actor: string, { method, path }: ArrivingRequest): void {
    this.problem ??=
      `${method} ${path} was sent through ${actor}'s store after its schedule had ended, so explore cannot order it. ` +
      'Await all that an actor starts, keep no store for a later schedule, and use the store of its own context in check.';
  }

  /** @throws TypeError if there has been one. */
  refuse(): void {
    if (this.problem !== undefined) throw new TypeError(this.problem);
  }
}
