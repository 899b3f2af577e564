import { getMember, isJsonObject, type JsonValue } from '../../src/wire/json.js';
import { parseJson } from '../../src/wire/parse-json.js';
import type { Site } from '../engine/database.js';
import { documentJson, type StoredDocument } from '../engine/document.js';
import { withVector } from '../engine/load.js';
import { instantOf } from './dates.js';
import { EACH, type Field } from './syntax.js';

/** Gives a field's value in one row, or undefined if it is missing. */
export type Reader<Row> = (row: Row) => JsonValue | undefined;

/** How the fields of one kind of row are read: documents, or groups of them. */
export type Readers<Row> = (field: Field) => Reader<Row>;

const DATE_MEMBERS = ['Year', 'Month', 'Day', 'Hour', 'Minute', 'Second'];

export function follow(start: JsonValue | undefined, steps: readonly string[], from = 0): JsonValue | undefined {
  let value = start;
  for (let place = from; place < steps.length && value !== undefined; place++) {
    const step = steps[place] as string;
    if (step !== EACH) value = isJsonObject(value) ? getMember(value, step) : builtInMember(value, step);
    else return Array.isArray(value) ? followEach(value, steps, place + 1) : undefined;
  }
  return value;
}

function followEach(items: JsonValue[], steps: readonly string[], from: number): JsonValue[] {
  const values = items.map((item) => follow(item, steps, from)).filter((value) => value !== undefined);
  return steps.includes(EACH, from) ? values.flat() : values;
}

/** The .NET members that RavenDB lets a path end in. */
function builtInMember(value: JsonValue, name: string): JsonValue | undefined {
  if (Array.isArray(value)) return name === 'Length' || name === 'Count' ? value.length : undefined;
  if (typeof value === 'string' && name === 'Length') return value.length;
  const digits = DATE_MEMBERS.includes(name) ? instantOf(value)?.split(/\D/)[DATE_MEMBERS.indexOf(name)] : undefined;
  return digits === undefined ? undefined : Number(digits);
}

/** Parses a document only if a field needs it, and keeps only the last one, so that a scan holds no copies. */
export function documentReaders(site: Site): Readers<StoredDocument> {
  let parsed: StoredDocument | undefined;
  let content: JsonValue = null;
  return (field) => {
    if (field.kind !== 'path') return ({ id }) => id;
    const { steps } = field;
    if (steps[0] === '@metadata') {
      const showsVector = (steps[1] ?? '@change-vector') === '@change-vector';
      return (document) => {
        const { vector } = showsVector ? withVector(site, document) : document;
        return follow(parseJson(documentJson(document, vector, true)), steps);
      };
    }
    return (document) => {
      if (parsed !== document) content = parseJson(document.body.content);
      parsed = document;
      return follow(content, steps);
    };
  };
}

/** For fields that decide which rows come, and in what order. Times and vectors follow the order of the writes. */
export function decidingReaders(site: Site): Readers<StoredDocument> {
  const readers = documentReaders(site);
  return (field) => {
    if (/^@metadata(\.@last-modified|\.@change-vector|$)/.test(field.name)) site.replica.noteWriteOrder();
    return readers(field);
  };
}
