/** A class whose instances are stored. Loading calls its constructor with no arguments. */
export type EntityType<T> = new (...args: never[]) => T;

/** A class, or the name of one that the store has registered, loaded or stored. */
export type DocumentType<T> = EntityType<T> | string;

/** An object, seen as its properties. */
export type Members = Record<string, unknown>;

/** The class of `value`, or undefined for a plain object. An own member named `constructor` does not fool it. */
export function classOf(value: object): EntityType<object> | undefined {
  const prototype = Object.getPrototypeOf(value) as { constructor: EntityType<object> } | null;
  // Any realm's Object.prototype is the end of its chain.
  if (!prototype || !Object.getPrototypeOf(prototype)) return undefined;
  return prototype.constructor?.prototype === prototype ? prototype.constructor : undefined;
}

/** `type` and the classes that it extends, base first. */
export function lineageOf(type: object): EntityType<object>[] {
  return 'prototype' in type ? [...lineageOf(Object.getPrototypeOf(type) as object), type as EntityType<object>] : [];
}

/** `Date`, `Map`, `Set`, `Object` and so on, for a value of any realm. */
export function kindOf(value: unknown): string {
  const tag = Object.prototype.toString.call(value);
  return tag === '[object Object]' ? 'Object' : tag === '[object Array]' ? 'Array' : tag.slice(8, -1);
}
