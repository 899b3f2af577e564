import { MappingError } from '../errors/index.js';

/** A member's name, an array index, or an item of a Set or Map with the mark that hint paths use for it. */
export type Step = string | number | readonly [mark: '$SET' | '$MAP' | '$MAPKEY', index: number];

/** The way from the root to the value in hand. It is not unwound by a throw, so it then shows where that happened. */
export type Trail = Step[];

/** The official client's spelling, which keys `@nested-object-types`: `lines.2.shipped`, `visits$MAP`. */
export function hintPath(trail: Trail): string {
  let path = '';
  for (const step of trail) path = typeof step === 'object' ? path + step[0] : childPath(path, step);
  return path;
}

export function childPath(path: string, step: string | number): string {
  return path ? `${path}.${step}` : `${step}`;
}

/** Runs `work`, and turns anything thrown by it or by the model's code into an error that names the place. */
export function mapping<T>(documentId: string, work: (trail: Trail) => T): T {
  const trail: Trail = [];
  try {
    return work(trail);
  } catch (cause) {
    const steps = trail.map((step) =>
      typeof step === 'string' ? `.${step}` : `[${typeof step === 'object' ? step[1] : step}]`,
    );
    const problem = String((cause as Partial<Error> | null)?.message ?? cause);
    throw new MappingError(problem, { documentId, path: steps.join('').replace(/^\./, ''), cause });
  }
}
