import { notModelled } from './errors.js';

/** Member names, and array places as digits. */
export type PatchPath = readonly string[];

export type PatchStep =
  | { action: 'set' | 'increment' | 'removeAt'; path: PatchPath; argument: string }
  | { action: 'push'; path: PatchPath; arguments: string[] }
  | { action: 'delete'; path: PatchPath };

const NAME = String.raw`[\p{ID_Start}_$][\p{ID_Continue}$]*`;
const SEGMENT = String.raw`\.${NAME}|\[(?:\d+|"(?:[^"\\\p{Cc}]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*"|'[^'\\\n]*')\]`;
const PATH = String.raw`this((?:${SEGMENT})+)`;
const ARGUMENT = String.raw`args\.(${NAME})`;

/** In these patterns a space stands for any white space, or none. */
function statement(pattern: string): RegExp {
  return new RegExp(String.raw`${pattern.replaceAll(' ', String.raw`\s*`)}[ \t]*(?:[;\r\n][;\s]*|$)`, 'uy');
}

// The five statements that sessions send. A script is matched against them and is never run as code.
const STATEMENTS: [RegExp, (path: PatchPath, rest: string) => PatchStep][] = [
  [statement(`${PATH} = ${ARGUMENT}`), (path, argument) => ({ action: 'set', path, argument })],
  [
    statement(String.raw`${PATH} = this\1 \? this\1 \+ ${ARGUMENT} : args\.\2`),
    (path, argument) => ({ action: 'increment', path, argument }),
  ],
  [
    statement(String.raw`${PATH}\.push\( (args\.${NAME}(?: , args\.${NAME})*) \)`),
    (path, list) => ({
      action: 'push',
      path,
      arguments: list.split(',').map((one) => one.trim().slice('args.'.length)),
    }),
  ],
  [
    statement(String.raw`${PATH}\.splice\( ${ARGUMENT} , 1 \)`),
    (path, argument) => ({ action: 'removeAt', path, argument }),
  ],
  [statement(String.raw`delete\s+${PATH}`), (path) => ({ action: 'delete', path })],
];
const EACH_SEGMENT = new RegExp(SEGMENT, 'gu');

export function parsePatchScript(source: string): PatchStep[] {
  const script = source.trim();
  const steps: PatchStep[] = [];
  for (let position = 0; position < script.length;) {
    const [step, length] = readStatement(script, position);
    steps.push(step);
    position += length;
  }
  return steps;
}

function readStatement(script: string, position: number): [step: PatchStep, length: number] {
  for (const [pattern, toStep] of STATEMENTS) {
    pattern.lastIndex = position;
    const [text, path = '', rest = ''] = pattern.exec(script) ?? [];
    if (text) return [toStep((path.match(EACH_SEGMENT) ?? []).map(segmentName), rest), text.length];
  }
  const [line = ''] = script.slice(position, position + 200).split('\n');
  throw notModelled(
    `JavaScript patches beyond what sessions send (set, increment, push, removeAt, delete), such as '${line}'`,
  );
}

function segmentName(segment: string): string {
  if (segment.startsWith('.')) return segment.slice(1);
  const inner = segment.slice(1, -1);
  if (inner.startsWith('"')) return JSON.parse(inner) as string;
  return inner.startsWith("'") ? inner.slice(1, -1) : inner;
}
