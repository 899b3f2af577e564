import * as official from 'ravendb';
import * as ravenkit from 'ravenkit';
import { createRavenServer } from 'ravenkit/mocks';
import { defaultCollectionName } from '../../src/mapping/collection.js';
import { officialClient } from '../support/official-client.js';
import { rawAccess } from './support.js';

const WHEN = new Date('2025-03-01T10:00:00.123Z');

class Line {
  constructor(product, shipped) {
    this.product = product;
    this.shipped = shipped;
  }
}

class Order {
  constructor(company) {
    this.company = company;
  }
}

const sampleOrder = () =>
  Object.assign(new Order('companies/1'), {
    placed: WHEN,
    first: new Line('a', null),
    lines: [new Line('b', WHEN), null, new Line('c', WHEN)],
    grid: [[WHEN]],
    days: new Set([WHEN]),
    byProduct: new Map([['size', new Line('d', WHEN)]]),
    notes: { seen: new Map([[1, new Set(['x'])]]) },
  });

let server;
let stores;
beforeEach(() => {
  server = createRavenServer({ databases: ['shop'] });
  const connection = { url: server.urls[0], transport: 'in process', fetch: server.fetch };
  stores = { ravenkit: server.createStore('shop'), official: officialClient.createStore(connection, 'shop') };
  for (const store of Object.values(stores)) {
    store.conventions.registerEntityType(Order).registerEntityType(Line);
    store.initialize();
  }
});
afterEach(() => officialClient.dispose(stores.official));

async function save(store, entity, id) {
  const session = store.openSession();
  await session.store(entity, id);
  await session.saveChanges();
}

/** The official client leaves the metadata on the entity. */
async function load(session, id) {
  const entity = await session.load(id);
  return Object.assign(Object.create(Object.getPrototypeOf(entity)), entity, { '@metadata': undefined });
}
const loadedAs = (entity, id) => Object.assign(entity, { id, '@metadata': undefined });

describe.each([
  ['ravenkit', 'official', ravenkit],
  ['official', 'ravenkit', official],
])('written by %s and read by %s', (writer, reader, sdk) => {
  test('undecorated classes, dates, maps and sets are the same (DOC-44, DOC-48)', async () => {
    await save(stores[writer], sampleOrder(), 'orders/1');
    expect(await load(stores[reader].openSession(), 'orders/1')).toStrictEqual(loadedAs(sampleOrder(), 'orders/1'));
  });

  test('they are still the same after the reader has edited the document (DOC-44)', async () => {
    const change = (order) => {
      order.lines.shift();
      order.first.shipped = WHEN;
      order.byProduct.set('new', new Line('e', WHEN));
      return order;
    };
    await save(stores[writer], sampleOrder(), 'orders/1');
    const session = stores[reader].openSession();
    change(await session.load('orders/1'));
    await session.saveChanges();
    expect(await load(stores[writer].openSession(), 'orders/1')).toStrictEqual(
      loadedAs(change(sampleOrder()), 'orders/1'),
    );
  });

  test('a compare-exchange value is the same', async () => {
    await stores[writer].operations.send(new sdk.PutCompareExchangeValueOperation('key', new Line('a', null), 0));
    const session = stores[reader].openSession({ transactionMode: 'ClusterWide' });
    expect((await session.advanced.clusterTransaction.getCompareExchangeValue('key', Line)).value).toStrictEqual(
      new Line('a', null),
    );
  });
});

test('both clients write the same type metadata, and ours finds the other’s document unchanged (DOC-44)', async () => {
  await save(stores.ravenkit, sampleOrder(), 'orders/1');
  await save(stores.official, sampleOrder(), 'orders/2');
  const [ours, theirs] = await Promise.all(
    ['orders/1', 'orders/2'].map(async (id) => JSON.parse(await rawAccess(server).get(id)).Results[0]['@metadata']),
  );
  for (const key of ['@collection', 'Raven-Node-Type', '@nested-object-types']) expect(ours[key]).toEqual(theirs[key]);

  const session = stores.ravenkit.openSession();
  await session.load('orders/2');
  expect(session.advanced.hasChanges()).toBe(false);
});

test('a .NET document keeps its text and foreign metadata, and the official client still loads it (DOC-44, DOC-48)', async () => {
  class Invoice {
    Due = new Date();
    @ravenkit.Type(() => Date) Issued;
    @ravenkit.Exclude() Secret;
    status = 'new';
  }
  const body =
    '{"Total":1,"Secret":"s","Due":"2025-04-01","Issued":"2025-03-01T10:00:00.1234567","No":9007199254740993,';
  const metadata = '"@collection":"Invoices","Raven-Clr-Type":"Shop.Invoice, Shop","Revision":1.0';
  const raw = rawAccess(server);
  await raw.put('invoices/1', `${body}"@metadata":{${metadata}}}`);

  const session = stores.ravenkit.openSession();
  const invoice = await session.load('invoices/1', Invoice);
  session.advanced.getMetadataFor(invoice);
  expect(session.advanced.hasChanges()).toBe(false);
  invoice.Total = 2;
  await session.saveChanges();

  expect(await raw.get('invoices/1')).toContain(
    `${body.replace(':1,', ':2,')}"@metadata":{${metadata},"@change-vector"`,
  );
  expect(await stores.official.openSession().load('invoices/1')).toMatchObject({ Total: 2, Due: '2025-04-01' });
});

test('a class goes to the collection that the official client would choose', () => {
  const nouns = `User Order Company Category Day Key Money Journey Valley Query Soliloquy Address Box Batch Dish Quiz Buzz
    Status Bus Campus Bonus Alias Gas Atlas Canvas Menu Emu Person People Child Children Man Woman Human Men Mouse House
    Louse Foot Tooth Goose Ox Die Leaf Shelf Knife Life Wife Roof Proof Thief Chief Staff Scarf Loaf Hero Photo Potato
    Video Echo Volcano Logo Index Matrix Vertex Appendix Prefix Analysis Axis Basis Testis Criterion Phenomenon Datum
    Data Metadata Medium Media Curriculum Quorum Album Schema Lemma Alumna Alga Cactus Radius Virus Focus Genus Stimulus
    Sheep Fish Deer Series Species News Settings Details Equipment Information Software Hardware Mail Email Audio Music
    Cash Research Feedback Agenda Aircraft Japanese Cheese Team Program Stadium Plateau Chassis Previous Pokemon Café Item2`;
  const names = nouns.split(/\s+/).flatMap((noun) => [noun, `Sales${noun}`, noun.toLowerCase(), noun.toUpperCase()]);
  const theirs = (name) => official.DocumentConventions.defaultGetCollectionName({ [name]: class {} }[name]);
  const differing = [...names, 'UserDTO', 'SMS', 'T'].filter((name) => defaultCollectionName(name) !== theirs(name));
  expect(differing.map((name) => [name, defaultCollectionName(name), theirs(name)])).toEqual([]);
});
