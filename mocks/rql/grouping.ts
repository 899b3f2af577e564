import { ExactNumber, objectFrom, stringifyJson, type JsonValue } from '../../src/wire/json.js';
import type { StoredDocument } from '../engine/document.js';
import { notModelled } from '../engine/errors.js';
import { invalidQuery } from './errors.js';
import { follow, type Reader, type Readers } from './fields.js';
import { EACH, type Field, type Path, type Query, type Selection } from './syntax.js';
import { isNumber, isWhole, singleValues, wholePart } from './values.js';

export interface Group {
  /** The keys as text. */
  identity: string;
  keys: JsonValue[];
  count: number;
  /** By path. A sum is exact until a fraction joins it. */
  sums: Map<string, bigint | number>;
  first: StoredDocument;
}

/** A document counts once, or once for each element of the array that it is grouped by. */
interface Member {
  document: StoredDocument;
  element: JsonValue;
}

/** The `group by` of one query. Ask for every reader before `collect`, which adds up only the sums asked for. */
export class Grouping {
  private readonly summed = new Map<string, Reader<Member>>();
  /** The steps to the elements that are grouped one by one, if any are. */
  private readonly elementSteps: string[];

  constructor(
    private readonly query: Query,
    private readonly documents: Readers<StoredDocument>,
  ) {
    const arrays = query.groupBy
      .map(({ path: { steps }, wholeArray }) => (wholeArray ? [] : steps.slice(0, steps.lastIndexOf(EACH) + 1)))
      .filter((steps) => steps.length > 0);
    if (new Set(arrays.map((steps) => steps.join('.'))).size > 1) {
      throw invalidQuery(notModelled('grouping by the elements of more than one array').message);
    }
    this.elementSteps = arrays[0] ?? [];
  }

  /** What a row holds: what was selected, or else the keys. */
  get columns(): Selection[] {
    const { select, groupBy } = this.query;
    if (select.length === 0) return groupBy.map(({ path, alias }) => ({ source: path, alias }));
    const onlyKey = groupBy.length === 1 ? groupBy[0] : undefined;
    return select.map(({ source, alias }) =>
      source.kind === 'key' && onlyKey
        ? { source, alias: alias ?? onlyKey.alias ?? onlyKey.path.name }
        : { source, alias },
    );
  }

  /** Also knows the names that `select` gives. */
  readonly readers: Readers<Group> = (field) => {
    const named = this.query.select.find(
      ({ source, alias }) => source.kind !== 'constant' && [alias, source.name].includes(field.name),
    );
    const isSelected = field.kind === 'path' && this.keyPlace(field) < 0;
    return this.reader(isSelected && named && named.source.kind !== 'constant' ? named.source : field);
  };

  /** In the order of each group's first document. */
  collect(documents: Iterable<StoredDocument>): Iterable<Group> {
    const keyReaders = this.query.groupBy.map(({ path, wholeArray }) => this.memberReader(path, wholeArray));
    const steps = this.elementSteps;
    const readElements = steps.length > 0 ? this.documents({ kind: 'path', name: '', steps }) : () => [null];
    const groups = new Map<string, Group>();
    for (const document of documents) {
      for (const element of (readElements(document) ?? []) as JsonValue[]) {
        const member = { document, element };
        const keys = keyReaders.map((read) => read(member) ?? null);
        const identity = stringifyJson(keys);
        let group = groups.get(identity);
        if (!group) groups.set(identity, (group = { identity, keys, count: 0, sums: new Map(), first: document }));
        group.count++;
        for (const [name, read] of this.summed) addTo(group, name, read(member), document);
      }
    }
    return groups.values();
  }

  private reader(field: Field): Reader<Group> {
    const { groupBy } = this.query;
    if (field.kind === 'count') return ({ count }) => count;
    if (field.kind === 'sum') {
      this.summed.set(field.name, this.memberReader(field.of, false));
      return ({ sums }) => toJsonNumber(sums.get(field.name) ?? 0);
    }
    if (field.kind === 'key') {
      const names = groupBy.map(({ path, alias }) => alias ?? path.name);
      return ({ keys }) => (keys.length === 1 ? keys[0] : objectFrom(names.map((name, i) => [name, keys[i] ?? null])));
    }
    const place = this.keyPlace(field);
    if (place >= 0) return ({ keys }) => keys[place];
    if (field.name === 'Count') return ({ count }) => count;
    throw invalidQuery(
      `Field '${field.name}' is neither an aggregate nor part of the group by key. Group by it, or use count() or sum().`,
    );
  }

  private keyPlace({ name }: Field): number {
    return this.query.groupBy.findIndex(({ path, alias }) => path.name === name || alias === name);
  }

  private memberReader(path: Path, wholeArray: boolean): Reader<Member> {
    const shared = this.elementSteps;
    if (!wholeArray && shared.length > 0 && shared.every((step, place) => path.steps[place] === step)) {
      return ({ element }) => follow(element, path.steps, shared.length);
    }
    const read = this.documents(path);
    return ({ document }) => read(document);
  }
}

function addTo({ sums }: Group, name: string, values: JsonValue | undefined, { id }: StoredDocument): void {
  for (const value of singleValues(values)) {
    if (value === null) continue;
    if (!isNumber(value))
      throw invalidQuery(`Cannot sum '${name}': in '${id}' it is not a number. Correct that document.`);
    const sum = sums.get(name) ?? 0n;
    sums.set(
      name,
      typeof sum === 'bigint' && isWhole(value) ? sum + BigInt(wholePart(value)) : Number(sum) + Number(value),
    );
  }
}

function toJsonNumber(sum: bigint | number): JsonValue {
  return typeof sum === 'number' || Number.isSafeInteger(Number(sum)) ? Number(sum) : new ExactNumber(String(sum));
}
