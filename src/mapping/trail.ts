import { MappingError } from '../errors/index.js';

/** A member's name, an array index, or an item of a Set or Map with the mark that hint paths use for it. */
export type Step = string | number | readonly [mark: '$SET' | '$MAP' | '$MAPKEY', index: number];

/** The way from the root to the value in hand. It is not unwound by a throw, so it then shows where that happened. */
export type Trail = Step[];

interface KnownPath {
  readonly text: string;
  next?: Map<string | number, KnownPath>;
}

// Documents repeat the same few paths, and a string that has been used as a key before is far quicker to look up.
const MAX_KNOWN_PATHS = 4096;
let knownPaths: KnownPath = { text: '' };
let knownPathCount = 0;

/** The official client's spelling, which keys `@nested-object-types`: `lines.2.shipped`, `visits$MAP`. */
export function hintPath(trail: Trail): string {
  if (knownPathCount > MAX_KNOWN_PATHS) [knownPaths, knownPathCount] = [{ text: '' }, 0];
  let path = knownPaths;
  for (const step of trail) {
    if (typeof step === 'object') {
      path = { text: path.text + step[0] };
      continue;
    }
    let next = path.next?.get(step);
    if (!next) {
      (path.next ??= new Map()).set(step, (next = { text: childPath(path.text, step) }));
      knownPathCount++;
    }
    path = next;
  }
  return path.text;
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
