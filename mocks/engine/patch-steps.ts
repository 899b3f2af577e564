import {
  ExactNumber,
  getMember,
  isJsonObject,
  setMember,
  stringifyJson,
  type JsonObject,
  type JsonValue,
} from '../../src/wire/json.js';
import { parseJson } from '../../src/wire/parse-json.js';
import { ErrorType, notModelled, ServerError } from './errors.js';
import type { PatchPath, PatchStep } from './patch-script.js';

export interface Patch {
  steps: readonly PatchStep[];
  values: JsonObject;
}

type Container = JsonObject | JsonValue[];

/** Changes `document` as the script would. */
export function applyPatch(id: string, document: JsonObject, { steps, values }: Patch): void {
  const usedContainers = new Set<string>();
  // A client leaves out an undefined value, and RavenDB stores JavaScript's undefined as null.
  const argument = (name: string): JsonValue => {
    const value = getMember(values, name) ?? null;
    if (!isContainer(value)) return value;
    // In JavaScript both places would be one object, which may even come to contain itself.
    if (usedContainers.has(name)) throw notModelled(`a patch that uses the object or array args.${name} twice`);
    usedContainers.add(name);
    return parseJson(stringifyJson(value));
  };

  for (const step of steps) {
    const failure = (problem: string): ServerError =>
      new ServerError(ErrorType.JavaScript, `The patch of '${step.path.join('.')}' in '${id}' failed: ${problem}.`);
    if ('argument' in step && step.action !== 'set' && getMember(values, step.argument) === undefined) {
      throw failure(`it computes with args.${step.argument}, which is not among its Values`);
    }

    const parentPath = step.path.slice(0, -1);
    const [parent, key] = [valueAt(document, parentPath), step.path.at(-1) ?? ''];
    if (!isContainer(parent)) throw failure(`'${parentPath.join('.')}' is not an object. Set it first`);
    if (Array.isArray(parent) && !(/^\d+$/.test(key) && Number(key) <= parent.length)) {
      throw notModelled(`a patch of '${step.path.join('.')}', which is outside its array`);
    }
    const current = memberOf(parent, key);

    if (step.action === 'delete') remove(parent, key);
    else if (step.action === 'set') assign(parent, key, argument(step.argument));
    else if (step.action === 'increment') assign(parent, key, increment(current, argument(step.argument)));
    else if (!Array.isArray(current)) throw failure('it is not an array. Set it to one first');
    else if (step.action === 'push') current.push(...step.arguments.map(argument));
    else current.splice(Number(primitive(argument(step.argument))), 1);
  }
}

function isContainer(value: JsonValue | undefined): value is Container {
  return Array.isArray(value) || isJsonObject(value);
}

function memberOf(container: Container, key: string): JsonValue | undefined {
  return Array.isArray(container) ? container[Number(key)] : getMember(container, key);
}

function valueAt(root: JsonValue, path: PatchPath): JsonValue | undefined {
  return path.reduce<JsonValue | undefined>(
    (value, key) => (isContainer(value) ? memberOf(value, key) : undefined),
    root,
  );
}

function assign(container: Container, key: string, value: JsonValue): void {
  if (Array.isArray(container)) container[Number(key)] = value;
  else setMember(container, key, value);
}

function remove(container: Container, key: string): void {
  if (!Array.isArray(container)) delete container[key];
  else if (Number(key) < container.length) container[Number(key)] = null;
}

function primitive(value: JsonValue): string | number | boolean | null {
  if (isContainer(value)) throw notModelled('a patch that computes with an object or an array');
  return value instanceof ExactNumber ? value.valueOf() : value;
}

/** JavaScript's `current ? current + amount : amount`. */
function increment(current: JsonValue | undefined, amount: JsonValue): JsonValue {
  const left = primitive(current ?? null);
  if (!left) return amount;
  const right = primitive(amount);
  return typeof left === 'string' || typeof right === 'string' ? `${left}${right}` : Number(left) + Number(right);
}
