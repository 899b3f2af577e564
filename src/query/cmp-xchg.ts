/**
 * Stands in a query for the value of a compare-exchange item, which the server looks up.
 *
 * @example
 * ```ts
 * import { CmpXchg, DocumentStore } from 'ravenkit';
 *
 * const session = new DocumentStore('http://127.0.0.1:8080', 'shop').openSession();
 * const owner = await session
 *   .query({ collection: 'Users' })
 *   .whereEquals('id', CmpXchg.value('emails/ann@example.test'))
 *   .firstOrNull();
 * ```
 */
export class CmpXchg {
  /** Never set: it keeps other objects from passing for this one. */
  declare private readonly brand: never;

  private constructor(
    /** The item's key. */
    readonly key: string,
  ) {}

  /** The value of the item with this key, as text; null if there is none. */
  static value(key: string): CmpXchg {
    return new CmpXchg(key);
  }
}
