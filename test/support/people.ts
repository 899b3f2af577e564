import { User } from './models.js';
import { expectStatus, put, type WireDatabase } from './wire.js';

const PEOPLE = {
  'users/ann': {
    name: 'Ann',
    age: 30,
    height: 1.75,
    address: { city: 'Oslo' },
    tags: ['tea', 'jam'],
    bio: 'Brews green tea',
    desk: 'A10',
    'first name': 'Annie',
    email: 'emails/ann@example.test',
    boss: null,
    joined: '2020-06-15T12:00:00.0000000Z',
  },
  'users/bob': {
    name: 'Bob',
    age: 9,
    height: 1.25,
    address: { city: 'Oslo' },
    tags: ['tea'],
    bio: 'Paints green doors',
    desk: 'A2',
    order: 1,
    boss: 'users/ann',
    joined: '2022-06-15T12:00:00.0000000Z',
  },
  'users/cy': {
    name: 'cy',
    age: 50,
    height: 1.5,
    address: { city: 'Rome' },
    tags: ['ink'],
    desk: 'B1',
    lines: [{ product: 'products/tea' }, { product: 'products/absent' }],
    joined: '2024-06-15T12:00:00.0000000Z',
  },
};

const METADATA = { '@collection': 'Users', 'Raven-Node-Type': 'User', '@nested-object-types': { joined: 'date' } };

/** Three users as either client would store them, a product, and the item that reserves Ann's address. */
export async function seedPeople(db: WireDatabase): Promise<void> {
  const users = Object.entries(PEOPLE).map(([id, user]) => {
    const expiry = id === 'users/cy' && { '@expires': '2999-01-01T00:00:00.0000000Z' };
    return put(id, { ...user, '@metadata': { ...METADATA, ...expiry } });
  });
  const product = put('products/tea', { name: 'Tea', '@metadata': { '@collection': 'Products' } });
  expectStatus(await db.batch([...users, product]), 201);
  await db.createItem('emails/ann@example.test', 'users/ann');
}

/** A query that gives the same answer on a server whose indexes take time. */
export function users(session) {
  return session.query(User).waitForNonStaleResults();
}

export async function namesOf(query): Promise<string[]> {
  return (await query.all()).map(({ name }) => name);
}
