import { declaredType, planOf, type Field } from '../mapping/class-plan.js';
import { classOf, type EntityType, type Members } from '../mapping/entity-type.js';
import { checkText } from '../arguments.js';

/**
 * A member's name in the document; the brackets that follow it: none, `[]`, `[2]` or several; its decorators; and the
 * object that holds it, if there is an entity.
 */
export type PathStep = [key: string, brackets: string, field: Field | undefined, owner: unknown];

/**
 * Follows a path of properties through a class, and gives the names that `@Expose` stores them under. Nested classes
 * are known from `@Type`, or from the values of `entity` if there is one.
 */
export function storedSteps(path: string, type?: EntityType<object>, entity?: unknown): PathStep[] {
  checkText(path, 'A field name');
  return path.split('.').map((step) => {
    // Read from the end, which takes linear time whatever the name holds.
    const brackets = /$(?<=((?:\[\d*\])*))/.exec(step)![1]!;
    const property = step.slice(0, step.length - brackets.length);
    const field = planOf((entity ? classOf(entity) : undefined) ?? type).byProperty.get(property);
    const owner = entity;
    for (const key of [property, ...(brackets.match(/\d+/g) ?? [])]) entity = (entity as Members | undefined)?.[key];
    type = field?.type && (declaredType(field.type, {}, {}) as EntityType<object>);
    return [field?.key ?? property, brackets, field, owner];
  });
}

/** The path as a document spells it, unescaped. */
export function storedPath(path: string, type?: EntityType<object>): string {
  return storedSteps(path, type)
    .map(([key, brackets]) => key + brackets)
    .join('.');
}
