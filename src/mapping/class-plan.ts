import type { TransformFnParams, TransformOptions, TypeMetadata } from 'class-transformer';
import { decoratorRegistries, type Registry } from './decorator-metadata.js';
import { lineageOf, type EntityType } from './entity-type.js';

type TransformFunction = (params: TransformFnParams) => unknown;

/** How one property is mapped, if it is anything but an undecorated data property. */
export interface Field {
  readonly property: string;
  /** Its name in the document. */
  key: string;
  reads: boolean;
  writes: boolean;
  /** Has `@Expose`, so it is mapped even when the document or the instance has no such member. */
  exposed: boolean;
  /** A getter and setter pair. */
  accessor: boolean;
  type: TypeMetadata | undefined;
  toClass: TransformFunction[];
  toPlain: TransformFunction[];
}

/** All that the decorators and the prototype of a class say, gathered once. */
export interface ClassPlan {
  readonly byProperty: ReadonlyMap<string, Field>;
  readonly byKey: ReadonlyMap<string, Field>;
  /** Fields that may need mapping although no own member names them. */
  readonly implicit: readonly Field[];
  /** The class has `@Exclude()`, so only exposed fields are mapped. */
  readonly closed: boolean;
  /** Every own member is written, under its own name and as it is. */
  readonly verbatim: boolean;
}

/** What `@Type` says of a value, or of the items of a collection. */
export interface Expected {
  readonly type: unknown;
  readonly options?: TypeMetadata['options'];
}

const PLAIN: ClassPlan = { byProperty: new Map(), byKey: new Map(), implicit: [], closed: false, verbatim: true };
const plans = new WeakMap<object, ClassPlan>();

export function planOf(type: EntityType<object> | undefined): ClassPlan {
  if (!type || type === Object) return PLAIN;
  let plan = plans.get(type);
  if (!plan) plans.set(type, (plan = compile(type)));
  return plan;
}

/** The class that `@Type` names for a property of `object`. */
export function declaredType(type: TypeMetadata, object: object, newObject: object): unknown {
  return type.typeFunction ? type.typeFunction({ newObject, object, property: type.propertyName }) : type.reflectedType;
}

function compile(type: EntityType<object>): ClassPlan {
  const { types, transforms, exposes, excludes } = decoratorRegistries();
  const lineage = lineageOf(type);
  const closed = !!excludes.get(type)?.has(undefined) && !exposes.get(type)?.has(undefined);
  const byProperty = new Map<string, Field>();
  const fieldOf = (property: string): Field => {
    const field = byProperty.get(property) ?? {
      property,
      key: property,
      reads: !closed,
      writes: !closed,
      exposed: false,
      accessor: false,
      type: undefined,
      toClass: [],
      toPlain: [],
    };
    byProperty.set(property, field);
    return field;
  };
  const each = <T>(registry: Registry<T>, apply: (field: Field, record: T) => void): void => {
    for (const link of lineage) {
      registry.get(link)?.forEach((record, property) => property === undefined || apply(fieldOf(property), record));
    }
  };

  each(types, (field, record) => (field.type = record));
  each(transforms, (field, records) => {
    for (const { transformFn, options } of [...records].reverse()) {
      if (appliesToClass(options)) field.toClass.push(transformFn);
      if (appliesToPlain(options)) field.toPlain.push(transformFn);
    }
  });
  each(exposes, (field, { options }) => {
    const open = !closed && !options.groups?.length;
    field.key = options.name || field.property;
    field.exposed = true;
    field.reads = open || appliesToClass(options);
    field.writes = open || appliesToPlain(options);
  });
  each(excludes, (field, { options }) => {
    field.reads &&= !appliesToClass(options);
    field.writes &&= !appliesToPlain(options);
  });
  const members = lineage.flatMap((link) => Object.entries(Object.getOwnPropertyDescriptors(link.prototype)));
  for (const [property, descriptor] of new Map(members)) {
    const field = fieldOf(property);
    field.accessor = !!descriptor.get && !!descriptor.set;
    // Stored data never hides a method or lands on a lone getter.
    field.reads &&= !!descriptor.set || (!descriptor.get && typeof descriptor.value !== 'function');
  }

  const fields = [...byProperty.values()];
  const byKey = new Map(byProperty);
  // A renamed property no longer answers to its own name, unless another is renamed to that.
  for (const field of fields) if (field.key !== field.property) byKey.set(field.property, { ...field, reads: false });
  for (const field of fields) if (field.key !== field.property) byKey.set(field.key, field);
  const implicit = fields.filter((field) => field.exposed || field.accessor);
  const verbatim =
    !closed &&
    !implicit.length &&
    fields.every((field) => field.writes && !field.toPlain.length && !field.toClass.length);
  return { byProperty, byKey, implicit, closed, verbatim };
}

function appliesToClass({ groups, toClassOnly, toPlainOnly }: TransformOptions): boolean {
  return !groups?.length && (!!toClassOnly || !toPlainOnly);
}

function appliesToPlain({ groups, toClassOnly, toPlainOnly }: TransformOptions): boolean {
  return !groups?.length && (!!toPlainOnly || !toClassOnly);
}
