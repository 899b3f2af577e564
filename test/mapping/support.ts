import { Mapper } from '../../src/mapping/mapper.js';
import { stringifyJson } from '../../src/wire/json.js';
import { parseJson } from '../../src/wire/parse-json.js';

export function mapperFor(classes = []) {
  const getJsTypeByDocumentType = (name) => classes.find((type) => type.name === name) ?? null;
  return new Mapper({ getJsTypeByDocumentType, storeDatesInUtc: false });
}

function track(mapper, entity, snapshot, id) {
  return {
    entity,
    /** The text that a save would send, or null if it would send nothing. */
    save() {
      const before = snapshot;
      snapshot = mapper.capture(entity, id, before);
      return snapshot === before ? null : stringifyJson(snapshot.content);
    },
    hasChanged: () => mapper.capture(entity, id, snapshot) !== snapshot,
    refresh(text) {
      snapshot = mapper.readInto(entity, parseJson(text), id);
    },
    get hints() {
      return snapshot.typeMetadata['@nested-object-types'];
    },
    get document() {
      return stringifyJson({ ...snapshot.content, '@metadata': snapshot.typeMetadata });
    },
  };
}

export function load(text, type, { classes, id = 'docs/1' } = {}) {
  const mapper = mapperFor(classes);
  const { entity, snapshot } = mapper.read(deepFreeze(parseJson(text)), id, type);
  return track(mapper, entity, snapshot, id);
}

export const create = (entity) => track(mapperFor(), entity, null, 'docs/1');

/** Saves a new entity and loads it again. */
export function reload(entity, type, classes) {
  const created = create(entity);
  created.save();
  return load(created.document, type, { classes }).entity;
}

function deepFreeze(value) {
  if (typeof value === 'object' && value !== null) Object.values(Object.freeze(value)).forEach(deepFreeze);
  return value;
}

/** Puts and gets the exact text of documents, with no client in between. */
export function rawAccess(server) {
  const url = (id) => `${server.urls[0]}/databases/shop/docs?id=${encodeURIComponent(id)}`;
  return {
    async put(id, body) {
      expect((await server.fetch(url(id), { method: 'PUT', body })).status).toBe(201);
    },
    get: async (id) => (await server.fetch(url(id))).text(),
  };
}
