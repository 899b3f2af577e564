import { InvalidArgumentException } from '../errors/index.js';
import { lineageOf } from './entity-type.js';

export { plural as defaultCollectionName } from './plural.js';

const declared = new WeakMap<object, string>();

/**
 * Names the collection of a class and of its subclasses. Without it the collection is the plural of the class name,
 * which a minifier changes.
 *
 * @example
 * ```ts
 * import { Collection } from 'ravenkit';
 *
 * @Collection('Users')
 * class User {
 *   id?: string;
 *   name = '';
 * }
 * ```
 * @throws InvalidArgumentException if `name` is not a non-empty string.
 */
export function Collection(name: string): (type: abstract new (...args: never[]) => object) => void {
  if (typeof name !== 'string' || !name.trim()) {
    throw new InvalidArgumentException("@Collection needs a name, as in @Collection('Users').");
  }
  return (type) => void declared.set(type, name);
}

/** The name given to `@Collection` on `type` or on the nearest class that it extends. */
export function declaredCollectionOf(type: object): string | undefined {
  return lineageOf(type).reduce<string | undefined>((name, link) => declared.get(link) ?? name, undefined);
}
