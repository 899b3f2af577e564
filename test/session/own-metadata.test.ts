import { setUp, User } from './support.js';

test("an entity's own '@metadata' is saved when it is set after a store or a load, and edited later", async () => {
  const { open, database } = setUp();
  const stored = () => database.document('users/ann')['@metadata'];
  const first = open();
  const ann = new User('Ann');
  await first.store(ann, 'users/ann');
  ann['@metadata'] = { status: 'new' };
  await first.saveChanges();
  expect(stored()).toMatchObject({ '@collection': 'Users', status: 'new' });

  const session = open();
  const loaded = await session.load('users/ann', User);
  loaded['@metadata'] = { '@expires': new Date('2040-01-01'), '@change-vector': 'A:99-x' };
  expect(session.advanced.getMetadataFor(loaded)['@change-vector']).toBe(stored()['@change-vector']);
  await session.saveChanges();
  expect(stored()).toMatchObject({ status: 'new', '@expires': '2040-01-01T00:00:00.0000000Z' });
  expect(session.advanced.hasChanges()).toBe(false);

  delete loaded['@metadata']['@expires'];
  await session.saveChanges();
  expect(stored()).not.toHaveProperty('@expires');
});

test("a class's default '@metadata' undoes no edit and changes no loaded document", async () => {
  class Draft {
    '@metadata' = { status: 'draft' };
  }
  const { open, database } = setUp();
  const first = open();
  const draft = new Draft();
  await first.store(draft, 'drafts/1');
  first.advanced.getMetadataFor(draft).status = 'sent';
  await first.saveChanges();
  expect(database.document('drafts/1')['@metadata'].status).toBe('sent');

  const session = open();
  await session.load('drafts/1', Draft);
  expect(session.advanced.hasChanges()).toBe(false);
});
