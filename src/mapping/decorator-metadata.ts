import type { ExcludeMetadata, ExposeMetadata, TransformMetadata, TypeMetadata } from 'class-transformer';
import { Exclude, Expose, Transform, Type } from './decorators.js';

/** What one decorator has recorded, by class and then by property. A class decorator's property is undefined. */
export type Registry<T> = Map<object, Map<string | undefined, T>>;

interface Registries {
  types: Registry<TypeMetadata>;
  transforms: Registry<TransformMetadata[]>;
  exposes: Registry<ExposeMetadata>;
  excludes: Registry<ExcludeMetadata>;
}

let registries: Registries | undefined;

/** The live records of the class-transformer that `import 'class-transformer'` gives. */
export function decoratorRegistries(): Registries {
  return (registries ??= {
    types: locate(Type()),
    transforms: locate(Transform(() => null)),
    exposes: locate(Expose()),
    excludes: locate(Exclude()),
  });
}

/**
 * class-transformer does not export its storage, and ships three builds that each have their own. A deep import names
 * one build, while the bundler chooses which one the models use. So this applies the public decorator to a throwaway
 * class and sees which Map is asked about it. `Map.prototype.has` is replaced for that one synchronous call.
 */
function locate<T>(decorate: (prototype: object, property: string) => void): Registry<T> {
  class Probe {}
  const asked: Registry<T>[] = [];
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only called with a receiver
  const { has } = Map.prototype;
  Map.prototype.has = function (this: Registry<T>, key: unknown): boolean {
    if (key === Probe) asked.push(this);
    return has.call(this, key);
  };
  try {
    decorate(Probe.prototype, 'probe');
  } finally {
    Map.prototype.has = has;
  }
  const registry = asked.find((map) => map.get(Probe)?.has('probe'));
  if (!registry) throw new Error('the decorators of this class-transformer cannot be read. Install version 0.5.1.');
  registry.delete(Probe);
  return registry;
}
