// A path is checked by following it, never by listing a model's paths, so recursive models cost the compiler nothing.

type Callable = (...args: never[]) => unknown;
type List<Item = unknown> = readonly Item[] | ReadonlySet<Item>;
/** Values whose members are not fields of a document. */
type Opaque = string | number | boolean | bigint | Date | Callable | List | ReadonlyMap<unknown, unknown>;

/** The items of an array or Set; `never` for anything else. */
export type ItemOf<V> = unknown extends V ? unknown : V extends List<infer Item> ? Item : never;

type Member<T, Key, Index extends string> = unknown extends T
  ? unknown
  : Key extends `${infer Name}[${Index}]`
    ? ItemOf<Member<T, Name, Index>>
    : T extends Opaque
      ? never
      : Key extends keyof T
        ? [NonNullable<T[Key]>] extends [Callable]
          ? 0 extends 1 & T[Key]
            ? unknown
            : never
          : T[Key]
        : never;

type Follow<T, P, Index extends string> = P extends `${infer Key}.${infer Rest}`
  ? Follow<Member<T, Key, Index>, Rest, Index>
  : Member<T, P, Index>;

/** The type at a path; `never` if there is none. `Index` is what may stand between the brackets after a list. */
export type ValueAt<T, P, Index extends string = ''> = P extends `@metadata.${string}`
  ? unknown
  : [P, Index] extends ['id()', '']
    ? string
    : Follow<T, P, Index>;

type Names<T, Index extends string> = T extends Opaque
  ? never
  : { [Key in keyof T & string]: [Member<T, Key, Index>] extends [never] ? never : Key }[keyof T & string];

/** What could stand in place of the first wrong step, for the editor's suggestions and the compiler's message. */
type Suggestions<T, P, Index extends string> = P extends `${infer Key}.${infer Rest}`
  ? [Member<T, Key, Index>] extends [never]
    ? Names<T, Index>
    : `${Key}.${Suggestions<NonNullable<Member<T, Key, Index>>, Rest, Index>}`
  : Names<T, Index>;

/** `P` if it is a field of `T`, such as `name`, `address.city` or `lines[].product`. Otherwise, the fields nearby. */
export type FieldPath<T, P extends string, Index extends string = ''> = P extends unknown
  ? [ValueAt<T, P, Index>] extends [never]
    ? Exclude<Suggestions<T, P, Index>, P>
    : P
  : never;

type Scalar<V> = V extends List<infer Item> ? Item : V;

/** What a field is compared with: its own type, or that of its items, and null. */
export type FieldValue<T, P> =
  unknown extends ValueAt<T, P> ? unknown : Exclude<Scalar<ValueAt<T, P>>, undefined> | null;

/** `Wanted` if the value `V` can be one; otherwise `never`, which no argument fits. */
export type IfHolds<V, Wanted> = unknown extends V ? Wanted : [Extract<V, Wanted>] extends [never] ? never : Wanted;

/** Text to look for in a field that holds text. */
export type FieldText<T, P> = IfHolds<FieldValue<T, P>, string>;

/** What selecting a field gives: a list if the path goes through one, and null where the document has no value. */
export type Selected<T, P> = P extends `${string}[]${string}`
  ? Exclude<ValueAt<T, P>, undefined>[]
  : P extends 'id' | 'id()'
    ? string
    : P extends `${infer Key}.${infer Rest}`
      ? unknown extends ValueAt<T, P>
        ? unknown
        : | Selected<NonNullable<ValueAt<T, Key>>, Rest>
          | (Extract<ValueAt<T, Key>, null | undefined> extends never ? never : null)
      : undefined extends ValueAt<T, P>
        ? Exclude<ValueAt<T, P>, undefined> | null
        : ValueAt<T, P>;
